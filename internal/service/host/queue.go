package host

import (
	"context"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	// DefaultQueueBytes is the size of an active component's queue.
	DefaultQueueBytes = 64 << 10
	// QueueOverhead is what Adamant adds to the length of each queued message.
	QueueOverhead = 5
	// MaxAttachedBytes bounds the bytes that travel with queued messages, which in Adamant stay behind a pointer.
	MaxAttachedBytes = 16 << 20
)

// Queue is the byte-sized queue of an active component. Callers wait in it in
// order, and each runs its own message when it reaches the front.
type Queue struct {
	host  *Host
	front chan struct{} // held by the message that is running

	mu       sync.Mutex
	queued   bounded.Budget
	attached bounded.Budget
}

// Message is one entry of a Queue.
type Message struct {
	Size     int    // its packed length
	Attached int    // the bytes that travel with it
	Run      func() // called in a turn
	Dropped  func() // called in a turn instead, if the queue is full
}

// NewQueue returns a queue of a size in bytes.
func (h *Host) NewQueue(capacity int) *Queue {
	return &Queue{
		host:     h,
		front:    make(chan struct{}, 1),
		queued:   bounded.Budget{Limit: capacity},
		attached: bounded.Budget{Limit: MaxAttachedBytes},
	}
}

func (m Message) cost() int { return m.Size + QueueOverhead }

// reserve takes room for a message, and reports whether there was any.
func (q *Queue) reserve(m Message) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.queued.Fits(m.cost()) || !q.attached.Fits(m.Attached) {
		return false
	}
	q.queued.Spend(m.cost())
	q.attached.Spend(m.Attached)
	return true
}

func (q *Queue) release(m Message) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.queued.Refund(m.cost())
	q.attached.Refund(m.Attached)
}

// Submit runs or drops a message, and reports whether it did. It does neither if the input's deadline passes first.
func (q *Queue) Submit(ctx context.Context, in *Input, m Message) (done bool, err error) {
	if !q.reserve(m) {
		return true, q.drop(ctx, in, m)
	}
	atFront := false
	err = in.Wait(ctx, func(ctx context.Context) error {
		select {
		case q.front <- struct{}{}:
			atFront = true
			return in.Window.Wait(ctx)
		case <-ctx.Done():
			return ctx.Err()
		}
	})
	q.release(m)
	if !atFront {
		return false, err
	}
	defer func() { <-q.front }()
	if err == nil {
		q.host.Turn(in, func() {
			done = !in.Late()
			if done {
				m.Run()
			}
		})
	}
	return done, err
}

// drop answers a message that does not fit. A wire is then held back, as after any input. A caller
// is refused at once, so its outputs cannot push back, and a full wire drops them.
func (q *Queue) drop(ctx context.Context, in *Input, m Message) error {
	if in.Ticket == nil {
		in.Window = nil
	}
	q.host.Turn(in, m.Dropped)
	if in.Window == nil {
		return nil
	}
	return in.Admit(ctx)
}

// Commands returns the handler of an asynchronous command connector.
func (q *Queue) Commands(execute, dropped func(packed.Command)) Handler {
	return func(ctx context.Context, in *Input) error {
		for in.More() {
			var command packed.Command
			size, _ := command.Decode(in.Peek())
			done, err := q.Submit(ctx, in, Message{
				Size:    size,
				Run:     func() { q.host.runCommand(in, command, execute) },
				Dropped: func() { q.host.runCommand(in, command, dropped) },
			})
			if err != nil {
				return err
			}
			if done {
				in.Next()
			} else {
				in.Expire()
			}
		}
		return nil
	}
}
