package wire

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	heartbeat = time.Second
	// MaxSessions is how many wires a receiver remembers. Past it, the one gone longest is forgotten.
	MaxSessions = 256
	maxNameSize = 128
)

// Delivery is one batch on its way into a component.
type Delivery struct {
	Connector component.Connector
	Records   []byte    // whole records, which the invokee may keep
	Deadline  time.Time // zero if the sender set none
	Ticket    *Ticket
	Sender    string

	// The invokee fills these in.
	Expired   int    // how many records at the end were too late
	Responses []byte // to the commands that it executed
}

// Invokee is a service, as a Receiver sees it.
type Invokee interface {
	// Accepts returns an error if the service has no use for a connector's records.
	Accepts(component.Connector) error
	// Take runs a whole batch, and may wait for room. ctx has the values of the
	// stream's context but never ends, since a batch once begun must be
	// finished. An error is a gRPC status, and leaves the batch unacknowledged.
	Take(ctx context.Context, delivery *Delivery) error
}

// Receiver is the receiving end of every wire into one service.
type Receiver struct {
	pb.UnimplementedConnectorServiceServer

	Invokee      Invokee
	Self         Peer
	CommandNames map[uint32]string
	Drift        func() time.Duration // stands in for timing.Drift, unless it is nil

	draining atomic.Bool
	mu       sync.Mutex
	sessions map[string]*session
}

type serverStream = pb.ConnectorService_DeliverServer

// Deliver serves one stream of one wire.
func (r *Receiver) Deliver(stream serverStream) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	open := first.GetOpen()
	connector, known := component.ParseConnector(open.GetConnector())
	if !known || open.GetWireId() == "" || max(len(open.GetWireId()), len(open.GetSender())) > maxNameSize {
		return status.Errorf(codes.InvalidArgument,
			"the first message must be an Open with a connector's name, and a wire_id and sender of at most %d bytes", maxNameSize)
	}
	if err := r.Invokee.Accepts(connector); err != nil {
		return status.Error(codes.FailedPrecondition, err.Error())
	}
	s, signal, err := r.join(open.GetWireId())
	if err != nil {
		return err
	}
	defer s.leave(signal)
	steps := timing.NewSteps(r.Drift)
	opened := &pb.Opened{SessionId: s.id, Receiver: r.Self.Name, InstanceId: r.Self.InstanceID,
		Time: timestamppb.Now(), Heartbeat: durationpb.New(heartbeat), CommandNames: r.CommandNames}
	if err := stream.Send(&pb.DeliverResponse{Message: &pb.DeliverResponse_Opened{Opened: opened}}); err != nil {
		return err
	}
	in := &inlet{Receiver: r, stream: stream, session: s, connector: connector, sender: open.GetSender(),
		steps: *steps, signal: signal, registrations: make(chan *pb.Outcome), ended: make(chan struct{})}
	return in.run(open.GetAcknowledged())
}

func (r *Receiver) join(wireID string) (*session, chan struct{}, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.sessions == nil {
		r.sessions = map[string]*session{}
	}
	if r.sessions[wireID] == nil {
		if r.draining.Load() {
			return nil, nil, status.Error(codes.Unavailable, "the service is stopping")
		}
		if len(r.sessions) >= MaxSessions && !r.forgetOldest() {
			return nil, nil, status.Errorf(codes.ResourceExhausted, "%d wires are connected already, which is the limit", MaxSessions)
		}
		r.sessions[wireID] = newSession()
	}
	return r.sessions[wireID], r.sessions[wireID].join(), nil
}

func (r *Receiver) forgetOldest() bool {
	oldest, since := "", time.Now()
	for id, s := range r.sessions {
		s.mu.Lock()
		if len(s.streams) == 0 && !s.left.After(since) {
			oldest, since = id, s.left
		}
		s.mu.Unlock()
	}
	delete(r.sessions, oldest)
	return oldest != ""
}

// Drain stops the taking of new batches. Those already taken are still acknowledged,
// and each sender is told that the others were not.
func (r *Receiver) Drain() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.draining.Store(true)
	for _, s := range r.sessions {
		s.close()
	}
}

// Idle reports whether every batch that was taken has settled, and after Drain whether every sender has been told.
func (r *Receiver) Idle() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range r.sessions {
		if !s.idle() {
			return false
		}
	}
	return true
}

// inlet is one stream of a wire. The handler's goroutine takes batches, and one other sends every Ack.
type inlet struct {
	*Receiver
	stream        serverStream
	session       *session
	connector     component.Connector
	sender        string
	steps         timing.Steps // since the stream opened
	signal        chan struct{}
	registrations chan *pb.Outcome
	ended         chan struct{} // closed when the sender has no more to send
}

func (in *inlet) run(acknowledged uint64) error {
	ctx, cancel := context.WithCancel(in.stream.Context())
	var acker sync.WaitGroup
	defer acker.Wait()
	defer cancel()
	steps := in.steps // The two goroutines each look for a step.
	acker.Go(func() {
		defer cancel()
		in.acknowledge(ctx, acknowledged, &steps)
	})
	for {
		request, err := in.stream.Recv()
		if errors.Is(err, io.EOF) {
			close(in.ended)
			<-ctx.Done()
			return nil
		}
		if err != nil {
			return err
		}
		if err := in.take(ctx, request.GetBatch()); err != nil {
			return err
		}
	}
}

func (in *inlet) take(ctx context.Context, b *pb.Batch) error {
	delivery := &Delivery{Connector: in.connector, Records: b.GetRecords(), Sender: in.sender}
	if b.GetDeadline() != nil {
		delivery.Deadline = timing.Pin(b.GetDeadline().AsTime())
		if in.steps.Take() != 0 {
			return errClockStepped // The deadline may have been written before the step.
		}
	}
	rest := delivery.Records
	for size := in.connector.Size(rest); size > 0; size = in.connector.Size(rest) {
		rest = rest[size:]
	}
	if b == nil || len(rest) > 0 {
		return status.Errorf(codes.InvalidArgument, "each message after Open must be a Batch of whole %s records", in.connector)
	}
	if b.GetSequence() == 0 {
		return in.register(ctx, delivery)
	}

	s := in.session
	s.taking.Lock()
	defer s.taking.Unlock()
	if s.broken {
		return status.Error(codes.Aborted, "an earlier batch was left half taken: open a new stream")
	}
	r, err := s.begin(b)
	if r == nil {
		return err
	}
	delivery.Ticket = NewTicket(func() { s.settle(r) })
	finished := false
	defer func() {
		if s.broken = !finished; s.broken {
			in.forget(s)
		}
	}()
	if err := in.Invokee.Take(context.WithoutCancel(ctx), delivery); err != nil {
		return err
	}
	if finished = true; delivery.Expired > 0 || len(delivery.Responses) > 0 {
		r.outcome = &pb.Outcome{Sequence: r.sequence, Expired: uint32(delivery.Expired), Responses: delivery.Responses}
	}
	delivery.Ticket.Release()
	return nil
}

// forget drops a session whose batch was left half taken. To the sender that is
// a restart: it sends telemetry again, and reports commands as unknown.
func (r *Receiver) forget(broken *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for id, s := range r.sessions {
		if s == broken {
			delete(r.sessions, id)
		}
	}
}

// register runs the registration command, which alone is safe to repeat.
func (in *inlet) register(ctx context.Context, delivery *Delivery) error {
	records := delivery.Records
	if in.connector != component.Command || len(records) == 0 || component.Command.Size(records) != len(records) || component.Command.ID(records) != 0 {
		return status.Error(codes.InvalidArgument, "sequence 0 is only for the registration command: number batches from 1")
	}
	if in.draining.Load() {
		return nil
	}
	if err := in.Invokee.Take(context.WithoutCancel(ctx), delivery); err != nil {
		return err
	}
	select {
	case in.registrations <- &pb.Outcome{Responses: delivery.Responses}:
	case <-ctx.Done():
	}
	return nil
}

func (in *inlet) acknowledge(ctx context.Context, acknowledged uint64, steps *timing.Steps) {
	beat := time.NewTicker(heartbeat)
	defer beat.Stop()
	ended, finishing := in.ended, false
	for {
		var outcomes []*pb.Outcome
		select {
		case <-in.signal:
		case <-beat.C:
		case registration := <-in.registrations:
			outcomes = append(outcomes, registration)
		case <-ended:
			ended, finishing = nil, true
		case <-ctx.Done():
			return
		}
		last := finishing && in.session.idle()
		ack, more := in.session.ack(acknowledged)
		ack.ClockStepped = steps.Take() != 0
		if outcomes != nil {
			ack.Outcomes = append(outcomes, ack.GetOutcomes()...)
		}
		if in.stream.Send(&pb.DeliverResponse{Message: &pb.DeliverResponse_Ack{Ack: ack}}) != nil || last && !more {
			return
		}
		if ack.LastTaken != nil {
			in.session.toldClosed(in.signal)
		}
		if acknowledged = max(acknowledged, ack.GetSequence()); more {
			wake(in.signal)
		}
	}
}
