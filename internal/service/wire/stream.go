package wire

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/grpcdial"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	retryPause   = 200 * time.Millisecond
	tick         = 50 * time.Millisecond // how often deadlines are looked at
	silentBeats  = 5
	longestQuiet = time.Duration(1<<63 - 1)
)

var (
	errSilent = errors.New("the peer does not answer: it may be paused, or cut off the network")
	// A step of either end's clock ends the stream. The next one measures the skew
	// afresh, and the deadlines that were on their way are sent again in the new time.
	errClockStepped = status.Error(codes.Unavailable, "a system clock was stepped, so the stream begins again")
)

var refusals = []codes.Code{codes.Unauthenticated, codes.PermissionDenied, codes.FailedPrecondition, codes.Unimplemented}

type clientStream = pb.ConnectorService_DeliverClient

// Run connects, delivers and reconnects until ctx ends. What is then still held is given up and counted.
func (w *Wire) Run(ctx context.Context) {
	var group sync.WaitGroup
	group.Go(func() { timing.Every(ctx, tick, w.age) })
	for ctx.Err() == nil {
		if err := w.connect(ctx); ctx.Err() == nil {
			w.lost(err)
		}
		_ = timing.Sleep(ctx, retryPause)
	}
	group.Wait()
	w.update(w.backlog.abandon)
}

// age applies what the passing of time alone changes.
func (w *Wire) age(now time.Time) {
	var wentDown error
	w.update(func() {
		w.backlog.expire(now)
		if w.state != pb.WireState_WIRE_STATE_CONNECTING || now.Sub(w.unreachable) < w.config.DownAfter {
			return
		}
		if w.state = pb.WireState_WIRE_STATE_DOWN; w.lastError == nil {
			w.lastError = errSilent
		}
		wentDown = w.lastError
		if w.settlesAtOnce() {
			w.backlog.settle()
			w.backlog.trim()
		}
	})
	if wentDown != nil {
		w.log.Warn("wire is down", "cause", wentDown)
	}
}

// link is one stream of a wire.
type link struct {
	*Wire
	stream   clientStream
	steps    *timing.Steps
	watchdog *time.Timer
	patience time.Duration // how long the peer may be silent
}

// connect runs one stream until it breaks.
func (w *Wire) connect(ctx context.Context) error {
	conn, err := grpcdial.New(w.target.Peer, w.config.Dial...)
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := context.WithCancelCause(ctx)
	l := &link{Wire: w, steps: timing.NewSteps(w.config.Drift), watchdog: time.AfterFunc(socket.DialTimeout+time.Second, func() { cancel(errSilent) })}
	defer l.watchdog.Stop()

	var sender sync.WaitGroup
	if l.stream, err = pb.NewConnectorServiceClient(conn).Deliver(ctx); err == nil {
		if err = l.open(); err == nil {
			sender.Go(func() { l.send(ctx) })
			err = l.receive()
		}
	}
	cancel(err)
	sender.Wait()
	return context.Cause(ctx)
}

func (l *link) open() error {
	l.mu.Lock()
	open := &pb.Open{Connector: l.target.Connector.String(), WireId: l.id, Sender: l.config.Sender, Acknowledged: l.backlog.acknowledged}
	l.mu.Unlock()
	sent := time.Now()
	// If Send fails, Recv gives the reason.
	_ = l.stream.Send(&pb.DeliverRequest{Message: &pb.DeliverRequest_Open{Open: open}})
	response, err := l.stream.Recv()
	if err != nil {
		return err
	}
	opened := response.GetOpened()
	if opened == nil {
		return errors.New("the peer did not answer Open with Opened")
	}
	l.patience = longestQuiet
	if beat := opened.GetHeartbeat().AsDuration(); beat > 0 && beat < time.Hour {
		l.patience = silentBeats * beat
	}
	l.resume(opened, l.skewOf(opened.GetTime(), sent, time.Now()))
	return nil
}

// skewOf returns how far the peer's clock is ahead, if that is surely over a tenth of the deadline.
func (w *Wire) skewOf(peerTime *timestamppb.Timestamp, sent, received time.Time) time.Duration {
	doubt := received.Sub(sent) / 2
	skew := peerTime.AsTime().Sub(sent.Add(doubt))
	if peerTime == nil || skew.Abs()-doubt <= w.config.Deadline/10 {
		return 0
	}
	return skew.Round(time.Millisecond)
}

func (w *Wire) resume(opened *pb.Opened, skew time.Duration) {
	twins := w.config.Twins.arrive(w, opened.GetInstanceId())
	w.update(func() {
		w.yieldTo(twins)
		if opened.GetSessionId() == "" || opened.GetSessionId() != w.session {
			w.backlog.peerForgot()
		}
		w.backlog.expire(time.Now())
		w.state, w.lastError, w.refused, w.skew = pb.WireState_WIRE_STATE_UP, nil, false, skew
		w.session, w.names, w.peer.InstanceID = opened.GetSessionId(), opened.GetCommandNames(), opened.GetInstanceId()
		if opened.GetReceiver() != "" {
			w.peer.Name = opened.GetReceiver()
		}
	})
	w.log.Info("wire is up", "peer", opened.GetReceiver())
	if skew != 0 {
		w.log.Warn("the peer's clock differs from ours, so commands will expire early or late: synchronise both hosts", "ahead_by", skew)
	}
}

// yieldTo leaves to other wires what they select, and what of that it holds already.
func (w *Wire) yieldTo(twins []*Wire) {
	for _, twin := range twins {
		w.yielded = append(w.yielded, twin.target.Selection)
	}
	if len(twins) > 0 {
		w.backlog.keepOnly(w.carries)
		w.loggedDrops = w.backlog.counts.Dropped
	}
}

func (l *link) send(ctx context.Context) {
	if l.registered != nil {
		command, _ := packed.Command{ID: packed.RegisterCommands, Args: packed.U16(l.registration).Append(nil)}.Append(nil)
		if l.stream.Send(batchRequest(&pb.Batch{Records: command})) != nil {
			return
		}
	}
	for {
		if next := l.nextBatch(); next != nil {
			if l.stream.Send(batchRequest(next)) != nil {
				return
			}
			continue
		}
		select {
		case <-l.work:
		case <-ctx.Done():
			return
		}
	}
}

func batchRequest(b *pb.Batch) *pb.DeliverRequest {
	return &pb.DeliverRequest{Message: &pb.DeliverRequest_Batch{Batch: b}}
}

func (w *Wire) nextBatch() *pb.Batch {
	w.mu.Lock()
	defer w.mu.Unlock()
	b := w.backlog.next()
	if b == nil {
		return nil
	}
	next := &pb.Batch{Sequence: b.sequence, Records: b.records, Acknowledged: w.backlog.acknowledged}
	if b.perishable() {
		now := time.Now() // The time of day may have been stepped since the deadline was set.
		next.Deadline = timestamppb.New(now.Add(timing.Left(b.deadline, now)))
	}
	return next
}

func (l *link) receive() error {
	for {
		l.watchdog.Reset(l.patience)
		response, err := l.stream.Recv()
		if err != nil {
			return err
		}
		ack := response.GetAck()
		if outcomes := ack.GetOutcomes(); len(outcomes) > 0 && outcomes[0].GetSequence() == 0 && l.registered != nil {
			if err := l.register(outcomes[0].GetResponses()); err != nil {
				return err
			}
		}
		l.update(func() {
			if l.backlog.inFlight == maxInFlight {
				wake(l.work)
			}
			l.backlog.acknowledge(ack)
		})
		if l.steps.Take() != 0 || ack.GetClockStepped() {
			return errClockStepped
		}
	}
}

// register learns the peer's command ids from its answers to the registration command.
func (w *Wire) register(responses []byte) error {
	var ids []packed.CommandID
	var shown []uint32
	for ; len(responses) > 0; responses = responses[packed.CommandResponseSize:] {
		var response packed.CommandResponse
		if _, err := response.Decode(responses); err != nil || response.Status != packed.CommandRegister {
			break
		}
		if response.ID == packed.RegisterCommands {
			w.update(func() { w.commandIDs = shown })
			w.registered(ids)
			return nil
		}
		ids, shown = append(ids, response.ID), append(shown, uint32(response.ID))
	}
	return errors.New("the peer did not register its commands: its queue may be full")
}

// lost follows a stream that broke or never opened.
func (w *Wire) lost(err error) {
	wasUp, cause := false, explain(err)
	w.update(func() {
		w.backlog.rewind()
		w.lastError, w.refused = cause, slices.Contains(refusals, status.Code(err))
		if wasUp = w.state == pb.WireState_WIRE_STATE_UP; !wasUp {
			return
		}
		w.state = pb.WireState_WIRE_STATE_CONNECTING
		// A peer that accepts each stream and then refuses its batches is not
		// reachable in any useful sense, so only a broken connection restarts the clock.
		if code := status.Code(err); errors.Is(err, errSilent) {
			w.unreachable = time.Now().Add(-DownAfter)
		} else if code == codes.Unavailable || code == codes.Canceled || errors.Is(err, io.EOF) {
			w.unreachable = time.Now()
		}
	})
	if wasUp {
		w.log.Warn("wire lost its peer", "cause", cause)
	}
}

func explain(err error) error {
	if errors.Is(err, io.EOF) {
		return errors.New("the peer ended the stream")
	}
	return grpcdial.Explain(err)
}
