package serialbridge

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

var a, b = testkit.Hex(testkit.A), testkit.Hex(testkit.B)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// onSerial starts a bridge on a pseudo-terminal, and returns the line's far end too.
func onSerial(t *testing.T, flags ...string) (*servicetest.Service, port.Conn) {
	far, path := testkit.PseudoTerminal(t)
	s := servicetest.Start(t, Component, append(flags, "--port="+path)...)
	s.AwaitOpen(true)
	return s, far
}

// onTCP starts a bridge that listens, and returns its port's address.
func onTCP(t *testing.T, flags ...string) (*servicetest.Service, string) {
	address := testkit.FreeAddress()
	return servicetest.Start(t, Component, append(flags, "--port=tcp-listen://"+address)...), address
}

func packetsOf(s *servicetest.Service) *servicetest.Watcher {
	return s.Follow(&pb.WatchRequest{Connectors: []string{"space_packet"}})
}

func awaitPackets(t *testing.T, w *servicetest.Watcher, want ...[]byte) {
	t.Helper()
	var got [][]byte
	for _, output := range w.Await(t, len(want)) {
		got = append(got, testkit.Hex(output.GetHex()))
	}
	testkit.Equal(t, "the packets", got, want)
}

func write(t *testing.T, to io.Writer, parts ...[]byte) {
	t.Helper()
	_, err := to.Write(slices.Concat(parts...))
	testkit.OK(t, err)
}

func Test_Packet_Send(t *testing.T) {
	s, far := onSerial(t)
	s.Send(a, b)
	got := make([]byte, 28)
	testkit.Must(io.ReadFull(far, got))
	testkit.Equal(t, "the bytes on the line", got, testkit.Hex(testkit.S, testkit.A, testkit.S, testkit.B))
	s.AwaitLink("both to be counted", func(l *pb.GetLinkStatusResponse) bool {
		return l.GetCounts().GetAcknowledged() == 2 && l.GetSentBytes() == 28
	})
}

func Test_Packet_Receive(t *testing.T) {
	s, far := onSerial(t, "--baud=250000", "--parity=even", "--stop-bits=2")
	w := packetsOf(s)
	other := testkit.Numbered(2, 5)
	sent := [][]byte{
		testkit.Numbered(1, 16382),
		other,
		testkit.Numbered(1, 16383),
		other,
		testkit.Numbered(1, 0),
		testkit.Numbered(1, 2),
	}
	write(t, far, []byte("boot\r\n"), testkit.Framed(sent...))
	awaitPackets(t, w, sent...)
	link := s.LinkStatus()
	one, two := link.GetApids()[0], link.GetApids()[1]
	testkit.Equal(
		t,
		"bytes, frames and discarded bytes",
		[]uint64{link.GetReceivedBytes(), link.GetFrames(), link.GetDiscardedBytes()},
		[]uint64{6 + 6*74, 6, 6},
	)
	testkit.Equal(
		t,
		"packets, missing and repeated",
		[]uint64{one.GetPackets(), one.GetMissing(), one.GetRepeated(), two.GetMissing(), two.GetRepeated()},
		[]uint64{4, 1, 0, 0, 1},
	)
	if one.GetRate() <= 0 {
		t.Errorf("the rate is %v", one.GetRate())
	}
}

func TestPacketsThatCannotBeSentAreReported(t *testing.T) {
	s, _ := onSerial(t)
	for _, packet := range [][]byte{testkit.SpacePacket(1, 0, make([]byte, 1275)), a[:9], append(a[:10:10], 0)} {
		testkit.Says(
			t,
			servicetest.Lines(testkit.Must(s.SendPacket(t.Context(), s.Status(), packet))),
			"event Packet_Send_Failed ... Apid=1 ",
		)
	}
	testkit.Says(t, s.Log, "1275 data bytes...--max-data-bytes")
	testkit.Equal(t, "dropped", s.LinkStatus().GetCounts().GetDropped(), 3)
}

func TestAFailedCRCIsCountedAndReported(t *testing.T) {
	s, far := onSerial(t, "--check-crc")
	w := s.Follow(nil)
	write(t, far, testkit.Hex(testkit.S, "0001C0000003AABA8A3A", testkit.S, testkit.B))
	w.AwaitLine(t, "event Packet_Recv_Failed ...\nspace_packet telemetry APID 1, count 1")
	testkit.Equal(t, "CRC failures", s.LinkStatus().GetCrcFailures(), 1)
	s.Log.Await(t, "failed their CRC")
}

func TestAPartialFrameTimesOut(t *testing.T) {
	s, far := onSerial(t, "--frame-timeout=50ms")
	w := packetsOf(s)
	write(t, far, testkit.Hex(testkit.S, "0001C0000100"))
	s.AwaitLink("a timeout", func(l *pb.GetLinkStatusResponse) bool { return l.GetTimeouts() == 1 })
	write(t, far, testkit.Framed(b))
	awaitPackets(t, w, b)
}

func TestItSaysWhyNoFramesCome(t *testing.T) {
	t.Parallel()
	s, far := onSerial(t)
	write(t, far, testkit.Framed(testkit.SpacePacket(1, 0, make([]byte, 1994))))
	s.Log.Await(t, "1994 data bytes...--max-data-bytes")
	s.AwaitLink(
		"a hint",
		func(l *pb.GetLinkStatusResponse) bool { return strings.Contains(l.GetHint(), "--max-data-bytes 1994") },
	)
	write(t, far, testkit.Framed(a))
	s.AwaitLink("the hint to go", func(l *pb.GetLinkStatusResponse) bool { return l.GetHint() == "" })
}

func TestNoiseCannotFloodTheLog(t *testing.T) {
	t.Parallel()
	s, address := onTCP(t)
	noise, conn := testkit.Noise(rand.New(rand.NewPCG(1, 1)), 1<<20), testkit.Dial(t, address)
	for range 8 {
		write(t, conn, noise)
	}
	s.AwaitLink("all the noise", func(l *pb.GetLinkStatusResponse) bool { return l.GetReceivedBytes() == 8<<20 })
	s.Log.Await(t, "check the baud rate...framing")
	if lines := strings.Count(s.Log.String(), "\n"); lines > 20 {
		t.Errorf("the log has %d lines", lines)
	}
}

func TestADeviceIsReopenedByItsPath(t *testing.T) {
	t.Parallel()
	link := filepath.Join(t.TempDir(), "board")
	plug := func() port.Conn {
		far, path := testkit.PseudoTerminal(t)
		testkit.OK(t, errors.Join(os.Symlink(path, link+".new"), os.Rename(link+".new", link)))
		return far
	}
	s := servicetest.Start(t, Component, "--port="+link, "--frame-timeout=1h")
	w := packetsOf(s)
	testkit.Says(t, s.LinkStatus().GetError(), "does not exist")

	far := plug()
	write(t, far, testkit.Framed(a, b)[:22])
	s.AwaitLink("a frame and a half", func(l *pb.GetLinkStatusResponse) bool { return l.GetReceivedBytes() == 22 })
	testkit.OK(t, errors.Join(os.Remove(link), far.Close()))
	s.AwaitOpen(false)

	write(t, plug(), testkit.Framed(b))
	awaitPackets(t, w, a, b)
	write(t, plug(), testkit.Framed(a)) // The old device is still there, and the link leads elsewhere.
	awaitPackets(t, w, a, b, a)
	testkit.Equal(
		t,
		"reopens and discarded bytes",
		[]uint64{s.LinkStatus().GetReopens(), s.LinkStatus().GetDiscardedBytes()},
		[]uint64{2, 8},
	)
}

func TestOnceAClosedPortIsDownTheOldestPacketsAreDropped(t *testing.T) {
	t.Parallel()
	s, address := onTCP(
		t,
		"--queue-bytes=225",
		"--wire-bytes=1KiB",
	) // three packets of 70 bytes, with their bookkeeping
	for n := range 10 {
		s.Send(testkit.Numbered(1, n))
	}
	testkit.Equal(t, "down", s.LinkStatus().GetDown(), true)
	testkit.Equal(t, "dropped", s.LinkStatus().GetCounts().GetDropped(), 7)
	ground := testkit.NewFarEnd(t, testkit.Dial(t, address))
	testkit.Equal(
		t,
		"the packets",
		ground.Received.Await(t, 3),
		[][]byte{testkit.Numbered(1, 7), testkit.Numbered(1, 8), testkit.Numbered(1, 9)},
	)
}

func TestATelecommandForAClosedPortExpires(t *testing.T) {
	t.Parallel()
	s, address := onTCP(t, "--deadline=300ms")
	w := s.Follow(nil)
	s.Send(testkit.Telecommand(42, 7), a)
	w.AwaitLine(t, "report telecommand APID 42...expired")
	testkit.Equal(t, "the packets", testkit.NewFarEnd(t, testkit.Dial(t, address)).Received.Await(t, 1), [][]byte{a})
	testkit.Equal(t, "expired", s.LinkStatus().GetCounts().GetExpired(), 1)
}

func TestAFarEndThatNeverReads(t *testing.T) {
	t.Parallel()
	s, far := onSerial(t, "--queue-bytes=4KiB")
	w := packetsOf(s)
	large := testkit.SpacePacket(1, 0, make([]byte, 1274))
	description := s.Status()
	testkit.Eventually(t, "a sender to wait until its deadline", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		defer cancel()
		_, err := s.SendPacket(ctx, description, large)
		return err != nil && s.LinkStatus().GetCounts().GetHeld() >= 3
	})
	testkit.Equal(t, "dropped", s.LinkStatus().GetCounts().GetDropped(), 0)
	write(t, far, testkit.Framed(a)) // Receiving does not wait on sending.
	awaitPackets(t, w, a)
	s.Stop()
	testkit.Says(t, s.Log, "dropped a packet", "msg=stopped")
	if strings.Contains(s.Log.String(), "gave up waiting") {
		t.Error("the blocked write was not released")
	}
}

func TestThePauseBetweenPackets(t *testing.T) {
	t.Parallel()
	s, far := onSerial(t, "--pause=100ms")
	board, began := testkit.NewFarEnd(t, far), time.Now()
	s.Send(a, b, a)
	board.Received.Await(t, 3)
	if time.Since(began) < 200*time.Millisecond {
		t.Errorf("three packets took only %v", time.Since(began))
	}
}

func TestRecording(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	var sent []byte
	for range 2 { // A second run overwrites nothing.
		s, address := onTCP(t, "--record="+folder, "--record-bytes=200")
		conn := testkit.Dial(t, address)
		stream := slices.Concat([]byte("boot"), testkit.Framed(slices.Repeat([][]byte{testkit.Numbered(1, 1)}, 10)...))
		for written := 0; written < len(stream); {
			piece := stream[written:min(written+100, len(stream))]
			write(t, conn, piece)
			written += len(piece)
			s.AwaitLink(
				"a piece",
				func(l *pb.GetLinkStatusResponse) bool { return l.GetReceivedBytes() == uint64(written) },
			)
		}
		s.Stop()
		sent = append(sent, stream...)
	}
	var joined []byte
	files, packets := testkit.Must(filepath.Glob(filepath.Join(folder, "*"))), 0
	for _, file := range files {
		content := testkit.Must(os.ReadFile(file))
		joined = append(joined, content...)
		for reader := recording.NewReader(bytes.NewReader(content), recording.Options{}); ; packets++ {
			if _, err := reader.Next(); err != nil {
				break
			}
		}
	}
	if !bytes.Equal(joined, sent) || len(files) < 6 || packets != 20 {
		t.Errorf(
			"%d files hold %d of %d bytes, and read one by one %d packets",
			len(files),
			len(joined),
			len(sent),
			packets,
		)
	}
}

func TestARecordingThatFailsDoesNotStopTheLink(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "gone")
	s, far := onSerial(t, "--record="+folder)
	w := packetsOf(s)
	testkit.OK(t, os.Remove(folder))
	write(t, far, testkit.Framed(a, b))
	awaitPackets(t, w, a, b)
	s.AwaitLink("the loss", func(l *pb.GetLinkStatusResponse) bool {
		return l.GetUnrecordedBytes() == 28 && l.GetRecordError() != ""
	})
	testkit.Says(t, s.Log, "not being recorded")
}
