package watch

import (
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// messageBytes is the size that a chunk's message grows to. It should fit gRPC's
	// 32 KiB buffers: the next size is 1 MiB, of which a stalled watcher would keep several.
	messageBytes = 28 << 10
	outputBytes  = 160 // about what a decoded output adds to a message, beside its hex
	chunkCost    = 192 // charged for a chunk's bookkeeping
	decodedCost  = 512 // charged for a decoded output, beside its hex
)

// chunk is the makings of one message.
type chunk struct {
	missed  uint64
	packed  []byte // each record after a byte that gives its connector
	decoded *pb.Output
	cost    int
	outputs uint64
	since   time.Duration // when its first output came
	waiting uint64        // outputs behind it, once it is taken
}

func (c *chunk) full() bool {
	const hexDigitsPerByte = 2
	estimate := hexDigitsPerByte*c.cost + int(c.outputs)*outputBytes
	return c.decoded != nil || estimate >= messageBytes
}

func (c *chunk) response(decoder present.Decoder) *pb.WatchResponse {
	response := &pb.WatchResponse{Missed: c.missed, Waiting: c.waiting}
	if c.outputs > 0 {
		response.Since = durationpb.New(c.since)
	}
	for rest := c.packed; len(rest) > 0; {
		connector := component.Connector(rest[0])
		end := 1 + connector.Size(rest[1:])
		response.Outputs = append(response.Outputs, decoder.Output(connector, rest[1:end]))
		rest = rest[end:]
	}
	if c.decoded != nil {
		response.Outputs = append(response.Outputs, c.decoded)
	}
	return response
}

// budget is the memory that a hub's watchers share.
type budget struct {
	bounded.Budget
	watchers int
}

// allows reports whether a backlog of a size may grow: while there is memory to spare, and always up to its share.
func (b *budget) allows(backlog int) bool {
	const spare = 256 << 10 // so that a stalled watcher does not keep filling what is then taken from it
	if backlog >= BacklogBytes {
		return false
	}
	return b.Fits(spare) || backlog < (b.Limit-spare)/b.watchers
}

// watcher is one watch's backlog. The hub's lock guards it.
type watcher struct {
	filter *filter
	signal chan struct{} // holds a value while there is something to send
	budget *budget
	chunks bounded.Queue[*chunk]
	owed   uint64        // outputs that it has neither been sent nor told of as missed
	missed uint64        // since the last chunk
	seen   time.Duration // the turn of its last snapshot or sample
}

// add queues the outputs that pass the filter, and returns how many of them did not fit.
func (w *watcher) add(out *component.Outputs, now time.Duration) (missed uint64) {
	if !w.wantsAny(out) {
		return 0
	}
	for c, record := range out.All {
		if !w.filter.streams(c) || !w.filter.passes(c, record) {
			continue
		}
		if tail := w.room(1+len(record), now); tail != nil {
			tail.packed = append(tail.packed, byte(c))
			tail.packed = append(tail.packed, record...)
		} else {
			missed++
		}
	}
	w.wake()
	return missed
}

// wantsAny reports whether any of the outputs is on a connector that the watcher streams.
func (w *watcher) wantsAny(out *component.Outputs) bool {
	for c := range component.Connectors {
		if out.Count(c) > 0 && w.filter.streams(c) {
			return true
		}
	}
	return false
}

func (w *watcher) addDecoded(output *pb.Output, now time.Duration) (missed uint64) {
	if !w.filter.passesDecoded(output) {
		return 0
	}
	defer w.wake()
	tail := w.room(decodedCost+len(output.GetHex()), now)
	if tail == nil {
		return 1
	}
	tail.decoded = output
	return 0
}

// room returns the chunk to add an output to, or nil if it must be missed.
func (w *watcher) room(cost int, now time.Duration) *chunk {
	w.owed++
	if !w.budget.allows(w.chunks.Used()) {
		w.missed++
		return nil
	}
	if w.chunks.Empty() || w.missed > 0 || w.chunks.Last().full() {
		w.chunks.Push(&chunk{missed: w.missed, since: now}, 0)
		w.missed = 0
		cost += chunkCost
	}
	tail := w.chunks.Last()
	tail.cost += cost
	tail.outputs++
	w.chunks.GrowLast(cost)
	w.budget.Spend(cost)
	return tail
}

func (w *watcher) remove(i int) *chunk {
	removed := w.chunks.Remove(i)
	w.budget.Refund(removed.cost)
	return removed
}

// dropNewest gives up the last chunk, and returns how many outputs it had.
func (w *watcher) dropNewest() (missed uint64) {
	dropped := w.remove(w.chunks.Len() - 1)
	w.missed += dropped.missed + dropped.outputs
	return dropped.outputs
}

// next takes the makings of the next message, if there is anything to say.
func (w *watcher) next() (next *chunk, ok bool) {
	if w.chunks.Empty() {
		next = &chunk{missed: w.missed}
		w.missed = 0
		w.owed = 0
		return next, next.missed > 0
	}
	next = w.remove(0)
	w.owed -= next.missed + next.outputs
	next.waiting = w.owed
	w.wake()
	return next, true
}

func (w *watcher) wake() {
	if !w.chunks.Empty() || w.missed > 0 {
		select {
		case w.signal <- struct{}{}:
		default:
		}
	}
}
