package serialbridge

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/host"
	"github.com/umbilical-ccsds/umbilical/internal/wire"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// outgoing is a packet on its way to the port.
type outgoing struct {
	packet   []byte
	deadline time.Time // set for a telecommand
	hold     wire.Hold
}

func (o *outgoing) cost() int { return len(o.packet) + host.QueueOverhead }

// outbox is the bridge's byte-sized queue. While the port is open, senders wait
// for room. While it is closed, nobody waits and the oldest packets are dropped.
type outbox struct {
	capacity int
	// lost is told of each packet that is given up, with the outbox's lock held.
	lost func(o outgoing, fate pb.Fate)

	mu      sync.Mutex
	changed chan struct{} // closed at the next change; nil if nobody waits
	packets []outgoing
	used    int
	open    bool
	counts  wire.Counts // Held includes what the writer has taken
}

// await waits, with the lock held on entry and return, until ready is true or ctx ends.
func (q *outbox) await(ctx context.Context, ready func() bool) error {
	for !ready() {
		if q.changed == nil {
			q.changed = make(chan struct{})
		}
		changed := q.changed
		q.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		}
		if q.mu.Lock(); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (q *outbox) notify() {
	if q.changed != nil {
		close(q.changed)
		q.changed = nil
	}
}

// push queues a packet of an input, unless the input's deadline passes first.
// A packet longer than the whole queue is taken when the queue is empty.
func (q *outbox) push(ctx context.Context, in *host.Input, o outgoing) (queued bool, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	room := func() bool { return !q.open || q.used == 0 || q.used+o.cost() <= q.capacity }
	if !room() {
		err = in.Wait(ctx, func(ctx context.Context) error { return q.await(ctx, room) })
	}
	if err != nil || !room() || in.Late() {
		return false, err
	}
	if q.open {
		o.hold = wire.Source{Ticket: in.Ticket}.Hold(0)
	}
	q.counts.Offer(1)
	q.packets, q.used = append(q.packets, o), q.used+o.cost()
	q.trim()
	q.notify()
	return true, nil
}

// refuse counts a packet that can never be written.
func (q *outbox) refuse() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.counts.Offer(1)
	q.counts.GiveUp(1, pb.Fate_FATE_DROPPED)
}

func (q *outbox) pop() outgoing {
	o := q.packets[0]
	q.packets[0], q.packets, q.used = outgoing{}, q.packets[1:], q.used-o.cost()
	return o
}

func (q *outbox) trim() {
	for !q.open && q.used > q.capacity && len(q.packets) > 1 {
		q.giveUp(q.pop(), pb.Fate_FATE_DROPPED)
	}
}

func (q *outbox) giveUp(o outgoing, fate pb.Fate) {
	q.counts.GiveUp(1, fate)
	q.lost(o, fate)
	o.hold.Release()
}

// take waits for packets, and moves the first to batch, and more until they pass size bytes.
func (q *outbox) take(ctx context.Context, batch []outgoing, size int) ([]outgoing, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if err := q.await(ctx, func() bool { return len(q.packets) > 0 }); err != nil || ctx.Err() != nil {
		return batch, ctx.Err()
	}
	for ; size >= 0 && len(q.packets) > 0; size -= len(batch[len(batch)-1].packet) {
		batch = append(batch, q.pop())
	}
	q.notify()
	return batch, nil
}

// written settles packets that were taken and written whole.
func (q *outbox) written(batch []outgoing) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.counts.Acknowledge(len(batch))
	for i := range batch {
		batch[i].hold.Release()
	}
}

// failed gives up a packet that was taken.
func (q *outbox) failed(o outgoing, fate pb.Fate) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.giveUp(o, fate)
}

// opened follows the opening of the port, which a telecommand that has waited too long must not reach.
func (q *outbox) opened() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.dropExpired()
	q.open = true
}

// closed follows the closing of the port, and takes back what was not written.
// What waits is settled, unless the service is stopping and it will never be written.
func (q *outbox) closed(unwritten []outgoing, stopping bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.packets = slices.Insert(q.packets, 0, unwritten...)
	for i := range unwritten {
		q.used += unwritten[i].cost()
	}
	if stopping {
		for len(q.packets) > 0 {
			o := q.pop()
			o.hold = wire.Hold{}
			q.giveUp(o, pb.Fate_FATE_DROPPED)
		}
		return
	}
	q.open = false
	for i := range q.packets {
		q.packets[i].hold.Release()
	}
	q.trim()
	q.notify()
}

// age expires telecommands while the port is closed.
func (q *outbox) age() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.open {
		q.dropExpired()
	}
}

func (q *outbox) dropExpired() {
	now := time.Now()
	q.packets = slices.DeleteFunc(q.packets, func(o outgoing) bool {
		if o.deadline.IsZero() || !now.After(o.deadline) {
			return false
		}
		q.used -= o.cost()
		q.giveUp(o, pb.Fate_FATE_EXPIRED)
		return true
	})
}

func (q *outbox) status() (open bool, counts wire.Counts) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.open, q.counts
}

func (q *outbox) idle() bool {
	open, counts := q.status()
	return !open || counts.Held == 0
}
