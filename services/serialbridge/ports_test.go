package serialbridge

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func TestFourReasonsThatADeviceDoesNotOpen(t *testing.T) {
	why := func(path string) string {
		return servicetest.Start(t, Component, "--port="+path).LinkStatus().GetError()
	}
	folder := t.TempDir()
	testkit.Says(t, why(filepath.Join(folder, "ttyUSB9")), "does not exist", "plug the device in")
	testkit.Says(t, why(folder), "is a directory", "`devices`")
	testkit.Says(t, why(testkit.File(t, folder, "pass.bin", a)), "not a serial device", "umbilical replay")
	first, _ := onSerial(t)
	testkit.Says(t, why(first.LinkStatus().GetPort()), "is busy", "close the other")
	// The fourth, a lack of permission, cannot be staged for root; internal/link/port tests its message.
}

func TestStdio(t *testing.T) {
	stdin, toBridge := io.Pipe()
	var stdout testkit.Buffer
	s := testkit.Must(servicetest.Try(t, Component, host.Process{Stdin: stdin, Stdout: &stdout}, "--port=stdio"))
	w := packetsOf(s)
	write(t, toBridge, testkit.Framed(a))
	testkit.OK(t, toBridge.Close())
	awaitPackets(t, w, a)
	s.Send(b) // It can still write after its input has ended.
	testkit.Eventually(t, "the frame", func() bool { return stdout.String() == string(testkit.Framed(b)) })
}

func TestATCPClientReconnectsAndTakesOtherFramings(t *testing.T) {
	t.Parallel()
	for flag, lead := range map[string][]byte{"--framing=length": nil, "--sync=1ACFFC1D": testkit.Hex("1ACFFC1D")} {
		address := testkit.FreeAddress()
		s := servicetest.Start(t, Component, "--port=tcp://"+address, flag)
		w, listener := packetsOf(s), testkit.Must(net.Listen("tcp", address))
		for range 2 {
			conn, got := testkit.Must(listener.Accept()), make([]byte, len(lead)+len(b))
			write(t, conn, lead, a)
			s.AwaitOpen(true)
			s.Send(b)
			testkit.Must(io.ReadFull(conn, got))
			testkit.Equal(t, flag, got, slices.Concat(lead, b))
			opens := s.LinkStatus().GetReopens()
			testkit.OK(t, conn.Close())
			s.AwaitLink(
				"the hang-up",
				func(l *pb.GetLinkStatusResponse) bool { return !l.GetOpen() || l.GetReopens() > opens },
			)
		}
		awaitPackets(t, w, a, a)
		testkit.OK(t, listener.Close())
	}
}

func TestWhatClientsSendOneAfterAnotherStaysInOrder(t *testing.T) {
	t.Parallel()
	s, address := onTCP(t)
	w := packetsOf(s)
	var sent [][]byte
	for n := range 20 {
		conn := testkit.Dial(t, address)
		sent = append(sent, testkit.Numbered(1, n))
		write(t, conn, testkit.Framed(sent[n]))
		if n > 0 { // The first stays connected and silent.
			testkit.OK(t, conn.Close())
		}
	}
	awaitPackets(t, w, sent...)
}

func TestUDPInBothDirections(t *testing.T) {
	for _, form := range []string{
		"udp-listen://OURS",
		"udp-listen://OURS?to=THEIRS",
		"udp://THEIRS?listen=OURS",
		"udp://THEIRS",
	} {
		far, ours := testkit.Must(net.ListenPacket("udp", "127.0.0.1:0")), testkit.FreeAddress()
		defer far.Close()
		s := servicetest.Start(
			t,
			Component,
			"--framing=length",
			"--port="+strings.NewReplacer("OURS", ours, "THEIRS", far.LocalAddr().String()).Replace(form),
		)
		w, datagram := packetsOf(s), make([]byte, 100)
		var bridge net.Addr = testkit.Must(net.ResolveUDPAddr("udp", ours))
		if form == "udp://THEIRS" {
			s.Send(a)
			_, bridge, _ = far.ReadFrom(datagram)
		}
		testkit.Must(
			far.WriteTo(slices.Concat(a, b, a[:8]), bridge),
		) // A cut packet does not reach into the next datagram.
		testkit.Must(far.WriteTo(b, bridge))
		awaitPackets(t, w, a, b, b)
		s.Send(a, b)
		for _, want := range [][]byte{a, b} {
			n, _, err := far.ReadFrom(datagram)
			testkit.OK(t, err)
			testkit.Equal(t, form, datagram[:n], want)
		}
	}
}

func TestARawPortBeyondLoopbackIsWarnedOf(t *testing.T) {
	for address, warns := range map[string]bool{
		"tcp-listen://0.0.0.0:7100":   true,
		"udp-listen://:7100":          true,
		"tcp-listen://localhost:7100": false,
	} {
		spec := host.NewSpec(Component)
		testkit.OK(t, errors.Join(spec.Settings.Apply("port", address, ""), spec.Prepare()))
		testkit.Equal(t, address, testkit.Matches(fmt.Sprint(spec.Notices), "cannot authenticate"), warns)
	}
}

func TestRealPacketsCrossTwoBridges(t *testing.T) {
	for _, mission := range []string{"idex", "clipper"} {
		for _, damaged := range []bool{false, true} {
			t.Run(fmt.Sprint(mission, " damaged ", damaged), func(t *testing.T) {
				t.Parallel()
				random := rand.New(rand.NewPCG(4, 2))
				var stream []byte
				var whole [][]byte
				for i, packet := range testkit.CapturedPackets(t, mission) {
					frame := testkit.Framed(packet)
					at := random.IntN(len(frame))
					switch {
					case damaged && i%30 == 3:
						frame = frame[:at]
					case damaged && i%30 == 13:
						frame[at] ^= 1 << random.IntN(8)
					case damaged && i%30 == 23:
						frame = append(frame, testkit.Noise(random, at)...)
						fallthrough
					default:
						whole = append(whole, packet)
					}
					stream = append(stream, frame...)
				}
				out, address := onTCP(t, "--max-data-bytes=4096")
				ground := testkit.NewFarEnd(t, testkit.Dial(t, address))
				out.AwaitOpen(true)
				in, far := onSerial(t, "--max-data-bytes=4096", "--check-crc", "--connect=space_packet="+out.Address)
				write(t, far, stream)
				if got := ground.Received.Await(t, len(whole)); !slices.EqualFunc(got, whole, bytes.Equal) {
					t.Errorf("%d packets arrived, and are not the %d undamaged ones", len(got), len(whole))
				}
				in.AwaitCounts(0, wire.Counts{Offered: uint64(len(whole)), Acknowledged: uint64(len(whole))})
			})
		}
	}
}
