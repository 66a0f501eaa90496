package wire

import (
	"crypto/rand"
	"sort"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// session is what a receiver remembers of one wire across its streams, so that
// a batch which comes again is acknowledged again and not taken again.
type session struct {
	id string

	// taking is held while a batch is taken. A stream that broke may still be
	// at work when the next one opens, and the two must keep the order.
	taking sync.Mutex
	broken bool // a batch was left half taken

	mu       sync.Mutex
	taken    uint64     // the last batch that was begun
	closed   bool       // the service is stopping, and no more will be
	pending  []*receipt // taken and not yet settled, in order
	settled  uint64
	outcomes []*pb.Outcome          // settled, until the sender confirms that it has them
	streams  map[chan struct{}]bool // each true while it has yet to tell its sender that the session is closed
	left     time.Time              // when its last stream ended
}

type receipt struct {
	sequence uint64
	outcome  *pb.Outcome // nil for a batch without a deadline
	settled  bool
}

func newSession() *session { return &session{id: rand.Text(), streams: map[chan struct{}]bool{}} }

// join returns a channel that signals whenever there may be more to acknowledge.
func (s *session) join() chan struct{} {
	signal := make(chan struct{}, 1)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.streams[signal] = s.closed
	if s.settled > 0 || s.closed {
		wake(signal)
	}
	return signal
}

func (s *session) leave(signal chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.streams, signal)
	s.left = time.Now()
}

// close refuses all later batches, and has each stream say so.
func (s *session) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	for signal := range s.streams {
		s.streams[signal] = true
		wake(signal)
	}
}

// toldClosed notes that a stream has told its sender which batch was the last to be taken.
func (s *session) toldClosed(signal chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.streams[signal] = false
}

// begin records a batch as taken, and forgets the outcomes that the sender has seen.
// It returns no receipt for a batch that was taken before, or that never will be.
func (s *session) begin(b *pb.Batch) (*receipt, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed || b.GetSequence() <= s.taken {
		return nil, nil
	}
	if len(s.pending) >= 2*maxInFlight {
		return nil, status.Errorf(codes.ResourceExhausted, "wait for an acknowledgement before sending more than %d batches", maxInFlight)
	}
	seen := max(s.firstOutcomeAfter(b.GetAcknowledged()), len(s.outcomes)-2*maxInFlight)
	s.outcomes = s.outcomes[seen:]
	r := &receipt{sequence: b.GetSequence()}
	s.pending, s.taken = append(s.pending, r), r.sequence
	return r, nil
}

func (s *session) firstOutcomeAfter(sequence uint64) int {
	return sort.Search(len(s.outcomes), func(i int) bool { return s.outcomes[i].GetSequence() > sequence })
}

func (s *session) settle(r *receipt) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r.settled = true; s.pending[0] != r {
		return
	}
	for len(s.pending) > 0 && s.pending[0].settled {
		if first := s.pending[0]; first.outcome != nil {
			s.outcomes = append(s.outcomes, first.outcome)
		}
		s.settled = s.pending[0].sequence
		s.pending[0], s.pending = nil, s.pending[1:]
	}
	for signal := range s.streams {
		wake(signal)
	}
}

// ack acknowledges what has settled since a sequence number, and reports
// whether more has settled than one message should carry.
func (s *session) ack(since uint64) (ack *pb.Ack, more bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	ack = &pb.Ack{Sequence: s.settled}
	if s.closed {
		ack.LastTaken = new(s.taken)
	}
	size := 0
	for _, outcome := range s.outcomes[s.firstOutcomeAfter(since):] {
		if size > BatchBytes {
			ack.Sequence = outcome.GetSequence() - 1
			return ack, true
		}
		ack.Outcomes = append(ack.Outcomes, outcome)
		size += len(outcome.GetResponses()) + 16
	}
	return ack, false
}

func (s *session) idle() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, untold := range s.streams {
		if untold {
			return false
		}
	}
	return len(s.pending) == 0
}
