package serialbridge

import (
	"net"
	"slices"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func TestWithEchoWhatTheLineReturnsIsDiscarded(t *testing.T) {
	s, far := onSerial(t, "--echo")
	w, board := packetsOf(s), testkit.NewFarEnd(t, far)
	first, second := testkit.Telecommand(42, 1), testkit.Telecommand(42, 2)
	s.Send(a, first, second)
	board.Received.Await(t, 3)
	damaged := slices.Clone(second)
	damaged[9] ^= 4
	board.Send(t, a, b, first, damaged, a) // The second a is the board's own.
	awaitPackets(t, w, b, a)
	testkit.Equal(
		t,
		"echoes and frames",
		[]uint64{s.LinkStatus().GetEchoes(), s.LinkStatus().GetFrames()},
		[]uint64{3, 2},
	)
	testkit.Equal(t, "warnings", s.Status().GetWarnings(), nil)
}

func TestWithoutTheFlagAnEchoIsNamed(t *testing.T) {
	t.Parallel()
	s, far := onSerial(t)
	board := testkit.NewFarEnd(t, far)
	s.Send(testkit.Telecommand(42, 1))
	board.Send(t, board.Received.Await(t, 1)...)
	s.Log.Await(t, "give --echo")
	testkit.Says(t, s.Status().GetWarnings(), "give --echo")
}

func TestAnEchoThatNeverCameIsNotAwaitedForEver(t *testing.T) {
	var e echoes
	left, packet := time.Unix(1000, 0), fingerprintOf(a)
	e.await(packet, left)
	testkit.Equal(t, "heard late", e.hear(packet, left.Add(echoPatience+1), true), false)
	e.await(fingerprintOf(b), left)
	e.await(packet, left)
	testkit.Equal(t, "heard, and then the one before it", []bool{
		e.hear(packet, left, true), e.hear(fingerprintOf(b), left, true),
	}, []bool{true, false})
}

func TestALinkThatHasHadTelemetryAndThenNoneIsSilent(t *testing.T) {
	t.Parallel()
	ground, groundsLine := onSerial(t, "--silence=1s")
	write(t, groundsLine, testkit.Framed(testkit.Telecommand(42, 1)))
	s, far := onSerial(t, "--silence=1s")
	write(t, far, testkit.Framed(a))
	s.Log.Await(t, "WARN...the link is silent")
	testkit.Equal(t, "silent", s.LinkStatus().GetSilent(), true)
	testkit.Says(t, s.Status().GetWarnings(), "silent...none for 1s")
	testkit.Equal(t, "a link that has had only telecommands", ground.LinkStatus().GetSilent(), false)
	write(t, far, testkit.Framed(b))
	s.Log.Await(t, "packets come again")
}

func TestTheBridgeNamesTheFlagsThatWork(t *testing.T) {
	t.Parallel()
	s, far := onSerial(t, "--check-crc")
	format := testkit.FormatOf(framing.KISS{}, 0)
	var stream []byte
	for n := range 20 {
		stream = format.Append(stream, testkit.Sealed(checksum.HDLC[1], 5, n, []byte("reading")))
	}
	write(t, far, stream)
	s.Log.Await(t, "try --framing kiss --checksum crc32-le")

	advised, line := onSerial(t, "--check-crc", "--framing=kiss", "--checksum=crc32-le")
	write(t, line, stream)
	advised.AwaitLink("the packets", func(l *pb.GetLinkStatusResponse) bool { return l.GetFrames() == 20 })
}

func TestAUDPPortThatNeverHearsSuggestsListening(t *testing.T) {
	t.Parallel()
	far := testkit.Must(net.ListenPacket("udp", "127.0.0.1:0"))
	defer far.Close()
	s := servicetest.Start(t, Component, "--port=udp://"+far.LocalAddr().String())
	s.Send(a)
	s.Log.Await(t, "add ?listen=HOST:PORT")
}
