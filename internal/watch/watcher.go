package watch

import (
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/core"
	"github.com/umbilical-ccsds/umbilical/internal/present"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	chunkBytes  = 16 << 10 // packed bytes in one message, which decode to far more
	chunkCost   = 128      // charged for a chunk's bookkeeping
	decodedCost = 512      // charged for a decoded output, beside its hex
)

// chunk is the makings of one message.
type chunk struct {
	missed  uint64
	packed  []byte // each record after a byte that gives its connector
	decoded *pb.Output
	cost    int
}

func (c chunk) response(decoder present.Decoder) *pb.WatchResponse {
	response := &pb.WatchResponse{Missed: c.missed}
	for rest := c.packed; len(rest) > 0; {
		connector := core.Connector(rest[0])
		end := 1 + connector.Size(rest[1:])
		response.Outputs = append(response.Outputs, decoder.Output(connector, rest[1:end]))
		rest = rest[end:]
	}
	if c.decoded != nil {
		response.Outputs = append(response.Outputs, c.decoded)
	}
	return response
}

// watcher is one watch's backlog. The hub's lock guards it.
type watcher struct {
	filter *filter
	signal chan struct{} // holds a value while there is something to send
	chunks []chunk
	bytes  int
	missed uint64        // since the last chunk
	seen   time.Duration // the turn of its last snapshot or sample
}

// add queues the outputs that pass the filter, and returns how many of them did not fit.
func (w *watcher) add(out *core.Outputs) (missed uint64) {
	wanted := false
	for c := range core.Connectors {
		wanted = wanted || out.Count(c) > 0 && w.filter.streams(c)
	}
	if !wanted {
		return 0
	}
	for c, record := range out.All {
		if !w.filter.streams(c) || !w.filter.passes(c, record) {
			continue
		}
		if tail := w.room(1 + len(record)); tail != nil {
			tail.packed = append(append(tail.packed, byte(c)), record...)
		} else {
			missed++
		}
	}
	w.wake()
	return missed
}

func (w *watcher) addDecoded(output *pb.Output) (missed uint64) {
	if !w.filter.passesDecoded(output) {
		return 0
	}
	defer w.wake()
	tail := w.room(decodedCost + len(output.GetHex()))
	if tail == nil {
		return 1
	}
	tail.decoded = output
	return 0
}

// room returns the chunk to add an output to, or nil if it must be missed.
func (w *watcher) room(cost int) *chunk {
	if w.bytes >= BacklogBytes {
		w.missed++
		return nil
	}
	if n := len(w.chunks); n == 0 || w.missed > 0 || w.chunks[n-1].decoded != nil || w.chunks[n-1].cost >= chunkBytes {
		w.chunks = append(w.chunks, chunk{missed: w.missed})
		w.missed, cost = 0, cost+chunkCost
	}
	tail := &w.chunks[len(w.chunks)-1]
	tail.cost += cost
	w.bytes += cost
	return tail
}

func (w *watcher) next() (next chunk, ok bool) {
	if len(w.chunks) == 0 {
		next.missed, w.missed = w.missed, 0
		return next, next.missed > 0
	}
	next, w.chunks[0], w.chunks = w.chunks[0], chunk{}, w.chunks[1:]
	w.bytes -= next.cost
	w.wake()
	return next, true
}

func (w *watcher) wake() {
	if len(w.chunks) > 0 || w.missed > 0 {
		select {
		case w.signal <- struct{}{}:
		default:
		}
	}
}
