package wire_test

import (
	"context"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// peer is a receiver that keeps what it takes. While it holds, it settles nothing.
type peer struct {
	address string
	owns    []packed.CommandID
	taken   testkit.List[[]byte]
	holding atomic.Bool
	holds   testkit.List[*wire.Hold]

	receiver *wire.Receiver
	stop     func()
}

func (*peer) Accepts(component.Connector) error { return nil }

func (p *peer) Take(_ context.Context, d *wire.Delivery) error {
	for record := range d.Connector.Split(d.Records) {
		if d.Connector == component.Command {
			id := packed.CommandID(component.Command.ID(record))
			if id == packed.RegisterCommands {
				d.Responses = p.registrationResponses()
				return nil
			}
			d.Responses = packed.CommandResponse{ID: id}.Append(d.Responses)
		}
		p.taken.Add(record)
	}
	if p.holding.Load() {
		p.holds.Add(new(wire.Source{Ticket: d.Ticket}.Hold(0)))
	}
	return nil
}

func (p *peer) registrationResponses() (responses []byte) {
	for _, id := range append(slices.Clip(p.owns), packed.RegisterCommands) {
		responses = packed.CommandResponse{ID: id, Status: packed.CommandRegister}.Append(responses)
	}
	return responses
}

func newPeer(owns ...packed.CommandID) *peer {
	return &peer{address: testkit.FreeAddress(), owns: owns}
}

// serve starts the peer as after a cut, remembering its wires, or else as a new process.
func (p *peer) serve(t *testing.T, remembering bool) {
	if p.stop != nil {
		p.stop()
	}
	if !remembering {
		p.receiver = &wire.Receiver{Invokee: p}
	}
	listener := testkit.Must(net.Listen("tcp", p.address))
	server := grpc.NewServer(grpc.WaitForHandlers(true))
	pb.RegisterConnectorServiceServer(server, p.receiver)
	go func() { _ = server.Serve(listener) }()
	p.stop = func() {
		server.Stop()
		_ = listener.Close()
	}
	t.Cleanup(p.stop)
}

func (p *peer) release() {
	p.holding.Store(false)
	for _, hold := range p.holds.Items() {
		hold.Release()
	}
}

// sender runs wires, and keeps how their commands ended.
type sender struct {
	t       *testing.T
	config  wire.Config
	endings testkit.List[string]
	log     testkit.Buffer
}

func newSender(t *testing.T) *sender {
	s := &sender{t: t}
	s.config = wire.Config{
		Bytes:     64 << 10,
		Deadline:  time.Second,
		DownAfter: time.Hour,
		Log:       slog.New(slog.NewTextHandler(&s.log, nil)),
		Ended: func(e wire.Ending) {
			if len(e.Records) > 0 {
				s.endings.Add(e.Fate.String())
			}
		},
	}
	return s
}

func (s *sender) wire(connector, address string) *wire.Wire {
	return wire.New(testkit.Must(wire.ParseTarget(connector+"="+address)), s.config)
}

// run runs loops until the test ends, or until stop, which waits for them to return.
func (s *sender) run(loops ...func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(s.t.Context())
	var running sync.WaitGroup
	for _, loop := range loops {
		running.Go(func() { loop(ctx) })
	}
	stop = func() {
		cancel()
		running.Wait()
	}
	s.t.Cleanup(stop)
	return stop
}

func awaitCounts(t *testing.T, w *wire.Wire, want wire.Counts) {
	t.Helper()
	wanted := want.Proto().String()
	testkit.Eventually(t, wanted, func() bool { return w.Status().GetCounts().String() == wanted })
}

func command(id packed.CommandID) []byte { return testkit.Must(packed.Command{ID: id}.Append(nil)) }

func later() time.Time { return time.Now().Add(testkit.Patience) }

func TestWhatGoesAgainAfterABreak(t *testing.T) {
	telemetry, telecommand := testkit.Numbered(1, 0), testkit.Telecommand(1, 7)
	for _, c := range []struct {
		name        string
		remembering bool
		taken       [][]byte
		counts      wire.Counts
		endings     []string
	}{
		{
			name:        "after a cut, nothing",
			remembering: true,
			taken:       [][]byte{telemetry, telecommand},
			counts:      wire.Counts{Offered: 2, Acknowledged: 2},
		},
		{
			name:    "after a restart, only telemetry",
			taken:   [][]byte{telemetry, telecommand, telemetry},
			counts:  wire.Counts{Offered: 2, Acknowledged: 1, Unknown: 1},
			endings: []string{"FATE_UNKNOWN"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, p := newSender(t), newPeer()
			w := s.wire("space_packet", p.address)
			p.holding.Store(true)
			p.serve(t, false)
			stop := s.run(w.Run)
			w.Offer(slices.Concat(telemetry, telecommand), later(), wire.Source{})
			p.holds.Await(t, 2)
			p.stop()
			p.release()
			p.serve(t, c.remembering)
			awaitCounts(t, w, c.counts)
			testkit.Equal(t, "what was taken", p.taken.Items(), c.taken)
			stop() // An ending is reported after it is counted, so only now are they all in.
			testkit.Equal(t, "the endings", s.endings.Items(), c.endings)
		})
	}
}

func TestAnInputSettlesOnlyWhenItsOutputsHave(t *testing.T) {
	s, p := newSender(t), newPeer()
	w := s.wire("space_packet", p.address)
	window := wire.NewWindow(100)
	p.holding.Store(true)
	p.serve(t, false)
	s.run(w.Run)
	var settled atomic.Bool
	ticket := wire.NewTicket(func() { settled.Store(true) })
	w.Offer(testkit.Numbered(1, 0), later(), wire.Source{Window: window, Ticket: ticket})
	ticket.Release()
	p.holds.Await(t, 1)
	testkit.Equal(t, "settled, and pushing back", []bool{settled.Load(), window.Full()}, []bool{false, true})
	p.release()
	testkit.OK(t, window.Wait(t.Context()))
	testkit.Eventually(t, "the input to settle", settled.Load)
}

func TestForAPeerThatIsDownTheNewestAreKept(t *testing.T) {
	const offered = 5000
	s, p := newSender(t), newPeer()
	s.config.DownAfter = time.Millisecond
	w := s.wire("space_packet", p.address+"?type=telemetry&apid=1,5-9")
	window := wire.NewWindow(s.config.Bytes)
	s.run(w.Run)
	for n := range offered {
		testkit.OK(t, window.Wait(t.Context()))
		oneSelected := slices.Concat(testkit.Numbered(4, n), testkit.Numbered(7, n), testkit.Telecommand(7, 1))
		w.Offer(oneSelected, later(), wire.Source{Window: window})
	}
	status := w.Status()
	dropped := status.GetCounts().GetDropped()
	if dropped == 0 || status.GetHeldBytes() > uint64(s.config.Bytes) {
		t.Fatal(status)
	}
	p.serve(t, false)
	awaitCounts(t, w, wire.Counts{Offered: offered, Acknowledged: offered - dropped, Dropped: dropped})
	for i, packet := range p.taken.Items() {
		testkit.Equal(t, "a packet", packet, testkit.Numbered(7, int(dropped)+i))
	}
}

func TestACommandThatWasNeverSentExpiresAndAFullWireDrops(t *testing.T) {
	s := newSender(t)
	s.config.Bytes = 200
	w := s.wire("command", testkit.FreeAddress())
	w.Offer(command(1), time.Now(), wire.Source{})
	w.Offer(command(2), time.Now(), wire.Source{})
	s.run(w.Run)
	awaitCounts(t, w, wire.Counts{Offered: 2, Dropped: 1, Expired: 1})
	testkit.Equal(t, "the endings", s.endings.Await(t, 2), []string{"FATE_DROPPED", "FATE_EXPIRED"})
}

func TestRoutingByRegistration(t *testing.T) {
	s := newSender(t)
	early, late := newPeer(10, 11), newPeer(11, 20)
	wires := []*wire.Wire{s.wire("command", early.address), s.wire("command", late.address)}
	router := wire.NewRouter(wires, s.config)
	early.serve(t, false)
	s.run(wires[0].Run, wires[1].Run, router.Run)

	// 20 and 99 wait for the second peer to register; 0 is never routed.
	router.Offer(slices.Concat(command(10), command(20), command(99), command(0)), later(), wire.Source{})
	testkit.Equal(t, "the endings so far", s.endings.Await(t, 2), []string{"FATE_UNROUTED", "FATE_UNSPECIFIED"})
	late.serve(t, false)
	s.endings.Await(t, 4)
	router.Offer(command(11), later(), wire.Source{})
	testkit.Equal(t, "what the early peer took", early.taken.Await(t, 2), [][]byte{command(10), command(11)})
	testkit.Equal(t, "what the late peer took", late.taken.Items(), [][]byte{command(20)})
	unrouted, conflicts := router.Status()
	testkit.Equal(t, "unrouted", unrouted, 2)
	testkit.Says(t, conflicts, "command id 11 is claimed by both "+early.address+" and "+late.address)

	// Ids are remembered while a peer is away.
	late.stop()
	testkit.Eventually(t, "the loss", func() bool { return wires[1].Status().GetState() != pb.WireState_WIRE_STATE_UP })
	router.Offer(command(20), later(), wire.Source{})
	late.serve(t, false)
	late.taken.Await(t, 2)
}

// skewed is a receiver whose clock is a minute ahead.
type skewed struct {
	pb.UnimplementedConnectorServiceServer
}

func (skewed) Deliver(stream pb.ConnectorService_DeliverServer) error {
	opened := &pb.Opened{Time: timestamppb.New(time.Now().Add(time.Minute))}
	_ = stream.Send(&pb.DeliverResponse{Message: &pb.DeliverResponse_Opened{Opened: opened}})
	<-stream.Context().Done()
	return nil
}

func TestASkewedClockIsReported(t *testing.T) {
	listener := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	server := grpc.NewServer()
	pb.RegisterConnectorServiceServer(server, skewed{})
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	s := newSender(t)
	w := s.wire("event", listener.Addr().String())
	s.run(w.Run)
	s.log.Await(t, "synchronise both hosts")
	testkit.Equal(t, "the skew", w.Status().GetClockSkew().AsDuration().Round(time.Minute), time.Minute)
}

func TestAStepOfEitherClockHasTheSkewMeasuredAgain(t *testing.T) {
	var ours, theirs atomic.Int64
	s, p := newSender(t), newPeer()
	s.config.Drift = func() time.Duration { return time.Duration(ours.Load()) }
	p.receiver = &wire.Receiver{Invokee: p, Drift: func() time.Duration { return time.Duration(theirs.Load()) }}
	p.serve(t, true)
	w := s.wire("space_packet", p.address)
	s.run(w.Run)
	awaitStreams := func(n int) {
		testkit.Eventually(t, "a new stream", func() bool { return strings.Count(s.log.String(), "wire is up") == n })
	}
	awaitStreams(1)
	ours.Add(int64(-time.Hour))
	awaitStreams(2)
	theirs.Add(int64(time.Hour))
	awaitStreams(3)
	theirs.Add(int64(-time.Hour)) // A telecommand that meets a step is sent again, and taken once.
	w.Offer(testkit.Telecommand(1, 7), later(), wire.Source{})
	awaitCounts(t, w, wire.Counts{Offered: 1, Acknowledged: 1})
	awaitStreams(4)
	testkit.Equal(t, "taken", len(p.taken.Items()), 1)
}

func TestWhatAStoppingPeerDidNotTakeGoesToItsSuccessorOrExpires(t *testing.T) {
	s, p := newSender(t), newPeer()
	p.serve(t, false)
	w := s.wire("space_packet", p.address)
	s.run(w.Run)
	first, last := testkit.Telecommand(1, 1), testkit.Telecommand(1, 3)
	w.Offer(first, later(), wire.Source{})
	p.taken.Await(t, 1)
	p.receiver.Drain()
	w.Offer(testkit.Telecommand(1, 2), time.Now().Add(50*time.Millisecond), wire.Source{})
	w.Offer(last, later(), wire.Source{})
	awaitCounts(t, w, wire.Counts{Offered: 3, Acknowledged: 1, Expired: 1, Held: 1})
	testkit.Eventually(t, "the receiver to be idle", p.receiver.Idle)
	p.serve(t, false)
	awaitCounts(t, w, wire.Counts{Offered: 3, Acknowledged: 2, Expired: 1})
	testkit.Equal(t, "what was taken", p.taken.Items(), [][]byte{first, last})
}

func TestTwoWiresThatReachOneInstanceDeliverEachRecordOnce(t *testing.T) {
	s, p := newSender(t), newPeer()
	s.config.Twins = new(wire.Twins)
	p.receiver = &wire.Receiver{Invokee: p, Self: wire.Peer{InstanceID: "one"}}
	p.serve(t, true)
	alias := strings.Replace(p.address, "127.0.0.1", "localhost", 1)
	first, second := s.wire("space_packet", p.address+"?apid=1-2"), s.wire("space_packet", alias+"?apid=2-3")
	packets := [][]byte{testkit.Telecommand(1, 1), testkit.Telecommand(2, 1), testkit.Telecommand(3, 1)}
	offer := func() {
		first.Offer(slices.Concat(packets...), later(), wire.Source{})
		second.Offer(slices.Concat(packets...), later(), wire.Source{})
	}
	offer() // Both hold it before either knows of the other.
	s.run(first.Run)
	p.taken.Await(t, 2)
	s.run(second.Run)
	testkit.Equal(t, "what was taken", p.taken.Await(t, 3), packets)
	offer()
	awaitCounts(t, first, wire.Counts{Offered: 4, Acknowledged: 4})
	awaitCounts(t, second, wire.Counts{Offered: 3, Acknowledged: 2, Dropped: 1})
	testkit.Equal(t, "taken in all", len(p.taken.Items()), 6)
	testkit.Says(t, s.config.Twins.Warnings(), p.address+" and "+alias+" reach one service")
}

func TestMistypedTargets(t *testing.T) {
	for text, want := range map[string]string{
		"127.0.0.1:1":              "write CONNECTOR=HOST:PORT",
		"space_pakcet=a:1":         "did you mean space_packet?",
		"event=a:1?apid=1":         "cannot select",
		"packet=a:1?type=tm":       "type=telemetry",
		"packet=a:1?apid=9-5":      "9-5",
		"packet=a:1?apid=2048":     "2047",
		"packet=a:1?apid=1&apid=2": "given twice",
	} {
		_, err := wire.ParseTarget(text)
		testkit.Says(t, err, want)
	}
}
