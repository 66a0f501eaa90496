package serialbridge

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func needLinux(t *testing.T) {
	if runtime.GOOS != "linux" {
		testkit.Skip(t, "only Linux is asked about its queues")
	}
}

func awaitClients(s *servicetest.Service, n int) []*pb.PortClient {
	s.AwaitLink("the clients", func(l *pb.GetLinkStatusResponse) bool { return len(l.GetClients()) == n })
	return s.LinkStatus().GetClients()
}

// flood writes telemetry to a connection until that fails, as it does when the test ends.
func flood(t *testing.T, conn net.Conn) {
	done, frames := make(chan struct{}), bytes.Repeat(testkit.Framed(testkit.SpacePacket(1, 0, make([]byte, 1000))), 64)
	go func() {
		defer close(done)
		for err := error(nil); err == nil; {
			_, err = conn.Write(frames)
		}
	}()
	t.Cleanup(func() {
		_ = conn.Close()
		<-done
	})
}

func TestBytesThatWaitedInADeviceGiveNoTelecommand(t *testing.T) {
	far, path := testkit.PseudoTerminal(t)
	stale, fresh := testkit.Telecommand(42, 1), testkit.Telecommand(42, 2)
	waiting := slices.Repeat(
		[][]byte{testkit.Numbered(1, 0)},
		100,
	) // more than the 4 KiB that the line discipline shows
	write(t, far, testkit.Framed(waiting...), testkit.Framed(stale))
	out, address := onTCP(t)
	ground := testkit.NewFarEnd(t, testkit.Dial(t, address))
	s := servicetest.Start(t, Component, "--port="+path, "--connect=space_packet="+out.Address)
	s.AwaitOpen(true)
	write(t, far, testkit.Framed(fresh))
	testkit.Equal(t, "the packets", ground.Received.Await(t, 101), append(waiting, fresh))
	testkit.Equal(t, "withheld", s.LinkStatus().GetWithheldTelecommands(), 1)
	testkit.Says(t, s.Log, "telecommand APID 42...withheld...hex=182a")
	testkit.Says(t, out.Log, "msg=telecommand ...hex=182ac000")
}

func TestADeadlineRunsFromATelecommandsFirstByte(t *testing.T) {
	t.Parallel()
	board, far := onSerial(t)
	line := testkit.NewFarEnd(t, far)
	ground, address := onTCP(t, "--framing=length", "--deadline=3s", "--connect=space_packet="+board.Address)
	slow := testkit.Telecommand(42, 1)
	prompt := testkit.Telecommand(42, 2)
	conn := testkit.Dial(t, address)
	write(t, conn, slow[:3])
	ground.AwaitLink("its first bytes", func(l *pb.GetLinkStatusResponse) bool { return l.GetReceivedBytes() == 3 })
	timer, _ := onTCP(
		t,
		"--deadline=3s",
	) // Once a later telecommand has expired at this closed port, the slow one has too.
	timer.Send(prompt)
	timer.AwaitLink("the deadline", func(l *pb.GetLinkStatusResponse) bool { return l.GetCounts().GetExpired() == 1 })
	write(t, conn, slow[3:], prompt)
	ground.AwaitCounts(0, wire.Counts{Offered: 2, Acknowledged: 1, Expired: 1})
	testkit.Equal(t, "what the board got", line.Received.Await(t, 1), [][]byte{prompt})
}

func TestAPeerThatDoesNotAcknowledgeATelecommandIsReset(t *testing.T) {
	t.Parallel()
	needLinux(t)
	s, address := onTCP(t, "--deadline=2s", "--max-data-bytes=65536", "--queue-bytes=1MiB")
	peer := testkit.Dial(t, address)
	testkit.OK(t, peer.(*net.TCPConn).SetReadBuffer(2048))
	write(t, peer, testkit.Framed(a))
	s.AwaitLink("its packet", func(l *pb.GetLinkStatusResponse) bool { return l.GetFrames() == 1 })
	s.Send(slices.Repeat([][]byte{testkit.Telecommand(42, 1, make([]byte, 30_000)...)}, 8)...)
	s.AwaitOpen(false)
	s.Log.Await(t, "a client left...was reset")
	_, err := io.Copy(io.Discard, peer)
	testkit.Equal(t, "the peer's error is a reset", errors.Is(err, syscall.ECONNRESET), true)
	s.AwaitLink("the rest to expire", func(l *pb.GetLinkStatusResponse) bool { return l.GetCounts().GetHeld() == 0 })
	// How many the peer's system takes depends on the window that it offered before its buffer was shrunk.
	if counts := s.LinkStatus().GetCounts(); counts.GetUnknown() == 0 || counts.GetExpired() == 0 ||
		counts.GetDropped() > 0 {
		t.Errorf("those in the socket should be unknown, and those behind them expired: %v", counts)
	}
}

func TestAClientThatStopsReadingTakesThePortDownUntilItResumes(t *testing.T) {
	t.Parallel()
	s, address := onTCP(t)
	stuck := testkit.Dial(t, address)
	_, sourcePort := onTCP(t, "--connect=space_packet="+s.Address)
	flood(t, testkit.Dial(t, sourcePort))
	s.AwaitLink(
		"drops",
		func(l *pb.GetLinkStatusResponse) bool { return l.GetCounts().GetDropped() > 0 && l.GetError() != "" },
	)
	link := s.LinkStatus()
	testkit.Equal(
		t,
		"open, down and stalled",
		[]bool{link.GetOpen(), link.GetDown(), link.GetClients()[0].GetStalled()},
		[]bool{true, true, true},
	)
	testkit.Says(t, s.Status().GetWarnings(), "the port is down", stuck.LocalAddr().String()+" has stopped reading")
	s.Log.Await(t, "WARN...the port is down")
	go func() { _, _ = io.Copy(io.Discard, stuck) }()
	s.AwaitLink("it to be up", func(l *pb.GetLinkStatusResponse) bool { return !l.GetDown() && l.GetError() == "" })
}

func TestAResetIsNoticedWhileTheBridgeIsPushedBack(t *testing.T) {
	t.Parallel()
	needLinux(t)
	slow, far := onSerial(t, "--pause=100ms")
	testkit.NewFarEnd(t, far)
	s, address := onTCP(t, "--wire-bytes=64KiB", "--connect=space_packet="+slow.Address)
	first := testkit.Dial(t, address)
	flood(t, first)
	testkit.Eventually(t, "a push-back", func() bool { return s.Wire(0).GetHeldBytes() >= 32<<10 })
	testkit.OK(t, errors.Join(first.(*net.TCPConn).SetLinger(0), first.Close()))
	s.AwaitOpen(false)
	second := testkit.NewFarEnd(t, testkit.Dial(t, address))
	s.Send(b)
	testkit.Equal(t, "what the next client got", second.Received.Await(t, 1), [][]byte{b})
}

func TestTwoClientsAreListedAndRecordedWithoutSplicing(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	s, address := onTCP(t, "--record="+folder, "--frame-timeout=1h")
	one, two := testkit.Dial(t, address), testkit.Dial(t, address)
	first, second := testkit.NewFarEnd(t, one), testkit.NewFarEnd(t, two)
	awaitClients(s, 2)
	for i, step := range []struct {
		conn  net.Conn
		bytes []byte
	}{
		{one, testkit.Framed(a)[:7]},
		{two, testkit.Framed(b)[:7]},
		{two, testkit.Framed(b)[7:]},
		{one, testkit.Framed(a)[7:]},
		{two, testkit.Framed(b)[:7]},
	} {
		write(t, step.conn, step.bytes)
		s.AwaitLink("a piece", func(l *pb.GetLinkStatusResponse) bool { return l.GetReceivedBytes() == uint64(7*i+7) })
	}
	telecommand := testkit.Telecommand(42, 1)
	s.Send(a, telecommand, b)
	testkit.Equal(t, "the one that spoke last", first.Received.Await(t, 3), [][]byte{a, telecommand, b})
	testkit.Equal(t, "the other", second.Received.Await(t, 2), [][]byte{a, b})
	client := awaitClients(s, 2)[0]
	testkit.Equal(
		t,
		"the first client",
		[]any{client.GetAddress(), client.GetGetsTelecommands()},
		[]any{one.LocalAddr().String(), true},
	)
	testkit.OK(t, one.Close())
	s.Log.Await(t, "a client left\" ...client="+one.LocalAddr().String())
	s.Stop()
	testkit.Says(t, s.Log, "a client came\" ...client="+two.LocalAddr().String())
	recorded := testkit.Must(os.ReadFile(testkit.Must(filepath.Glob(filepath.Join(folder, "*")))[0]))
	testkit.Equal(t, "the recording", recorded, testkit.Framed(b, a, b)[:35])
}

func TestAListenerRefusesClientsPastItsLimit(t *testing.T) {
	s, address := onTCP(t)
	for range maxConnections {
		testkit.Dial(t, address)
	}
	_, err := testkit.Dial(t, address).Read(make([]byte, 1))
	testkit.Equal(t, "the last one's read", err, io.EOF)
	testkit.Says(t, s.Log, "refused a connection...limit=64")
}

func TestTelecommandsDoNotPileUpInAPipe(t *testing.T) {
	t.Parallel()
	needLinux(t)
	unread, stdout, err := os.Pipe()
	testkit.OK(t, err)
	s := testkit.Must(
		servicetest.Try(
			t,
			Component,
			host.Process{Stdin: bytes.NewReader(nil), Stdout: stdout},
			"--port=stdio",
			"--deadline=2s",
		),
	)
	first := testkit.Telecommand(42, 1)
	s.Send(first, testkit.Telecommand(42, 2), testkit.Telecommand(42, 3))
	s.AwaitLink("their fates", func(l *pb.GetLinkStatusResponse) bool { return l.GetCounts().GetHeld() == 0 })
	testkit.Equal(
		t,
		"the counts",
		s.LinkStatus().GetCounts().String(),
		wire.Counts{Offered: 3, Expired: 2, Unknown: 1}.Proto().String(),
	)
	testkit.OK(t, stdout.Close())
	testkit.Equal(t, "what the pipe holds", testkit.Must(io.ReadAll(unread)), testkit.Framed(first))
	testkit.OK(t, unread.Close())
}
