// Package watch shows a service's outputs to its watchers without ever waiting for one.
//
// Start at [Hub.Publish], which takes outputs, and [Hub.Watch], which serves them.
// filter.go chooses what a watcher wants, and watcher.go holds that until it is sent or missed.
package watch

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// MaxWatchers bounds the watchers of one service.
	MaxWatchers = 64
	// BacklogBytes is how many packed bytes a watcher may fall behind before it misses outputs.
	BacklogBytes = 8 << 20
	// BudgetBytes bounds the backlogs of all watchers together. Each is sure of an equal share.
	BudgetBytes = 12 << 20

	snapshotBatch = 10000 // products in one message, which keeps it under gRPC's 4 MiB
)

// Hub keeps the latest value of each data product, and a backlog for each
// watcher. Outputs stay packed until a watcher's own goroutine decodes them.
type Hub struct {
	decoder present.Decoder
	missed  atomic.Uint64
	closed  chan struct{}
	began   time.Time

	mu       sync.Mutex
	latest   []latest      // by local id
	turn     time.Duration // when the last outputs came, from began; it rises with each
	watchers []*watcher
	budget   budget
}

type latest struct {
	turn   time.Duration // when it was published; 0 for never
	record [packed.DataProductHeaderSize + packed.MaxProductSize]byte
}

// NewHub returns a hub for the outputs that a decoder's catalog lists.
func NewHub(decoder present.Decoder) *Hub {
	return &Hub{
		decoder: decoder,
		closed:  make(chan struct{}),
		began:   time.Now(),
		budget:  budget{Budget: bounded.Budget{Limit: BudgetBytes}},
		latest:  make([]latest, len(decoder.Catalog[component.DataProduct].List)),
	}
}

// Missed returns how many outputs watchers have missed in all.
func (h *Hub) Missed() uint64 { return h.missed.Load() }

// Close ends each watch once its backlog is sent.
func (h *Hub) Close() { close(h.closed) }

// Publish takes the outputs of one turn.
func (h *Hub) Publish(out *component.Outputs) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.turn = max(h.turn+1, time.Since(h.began))
	h.keepLatest(out.Records(component.DataProduct))
	for _, w := range h.watchers {
		h.missed.Add(w.add(out, h.turn))
	}
	h.enforceBudget()
}

// keepLatest copies each data product to its slot.
func (h *Hub) keepLatest(products []byte) {
	const header = packed.DataProductHeaderSize
	base := h.decoder.Catalog[component.DataProduct].Base
	for len(products) >= header {
		size := header + int(products[header-1]) // The header ends with the length of the value.
		slot := &h.latest[component.DataProduct.ID(products)-base]
		slot.turn = h.turn
		if len(products) >= len(slot.record) {
			slot.record = [len(slot.record)]byte(products) // A fixed size copies fastest, and the excess is never read.
		} else {
			copy(slot.record[:], products)
		}
		products = products[size:]
	}
}

// Announce takes a returned response or a report, which has more to it than its packed bytes.
func (h *Hub) Announce(output *pb.Output) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, w := range h.watchers {
		h.missed.Add(w.addDecoded(output, time.Since(h.began)))
	}
	h.enforceBudget()
}

// enforceBudget takes from the longest backlogs what shorter ones have claimed as their share.
func (h *Hub) enforceBudget() {
	byBacklog := func(a, b *watcher) int { return cmp.Compare(a.chunks.Used(), b.chunks.Used()) }
	for h.budget.Over() {
		longest := slices.MaxFunc(h.watchers, byBacklog)
		h.missed.Add(longest.dropNewest())
	}
}

// Watch serves one watcher until ctx ends or the hub closes.
func (h *Hub) Watch(ctx context.Context, request *pb.WatchRequest, send func(*pb.WatchResponse) error) error {
	f, err := newFilter(request, h.decoder)
	if err != nil {
		return status.Error(codes.InvalidArgument, err.Error())
	}
	w := &watcher{filter: f, budget: &h.budget, signal: make(chan struct{}, 1)}
	snapshot, joined := h.join(w)
	if !joined {
		return status.Errorf(codes.ResourceExhausted,
			"%d watchers are connected already, which is the limit: close one", MaxWatchers)
	}
	defer h.leave(w)
	if err := h.sendProducts(snapshot, true, send); err != nil {
		return err
	}
	return h.follow(ctx, w, send)
}

// follow sends a watcher what comes after its snapshot.
func (h *Hub) follow(ctx context.Context, w *watcher, send func(*pb.WatchResponse) error) (err error) {
	var samples <-chan time.Time
	if w.filter.interval > 0 {
		ticker := time.NewTicker(w.filter.interval)
		defer ticker.Stop()
		samples = ticker.C
	}
	for err == nil {
		select {
		case <-w.signal:
			if next, ok := h.next(w); ok {
				err = send(next.response(h.decoder))
			}
		case <-samples:
			if products := h.sample(w); len(products) > 0 {
				err = h.sendProducts(products, false, send)
			}
		case <-h.closed:
			h.sendBacklog(w, send)
			err = status.Error(codes.Unavailable, "the service stopped")
		case <-ctx.Done():
			err = status.FromContextError(ctx.Err()).Err()
		}
	}
	return err
}

// sendBacklog sends all that a watcher holds, unless a send fails.
func (h *Hub) sendBacklog(w *watcher, send func(*pb.WatchResponse) error) {
	for next, ok := h.next(w); ok; next, ok = h.next(w) {
		if err := send(next.response(h.decoder)); err != nil {
			return
		}
	}
}

func (h *Hub) join(w *watcher) (snapshot []latest, joined bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.watchers) >= MaxWatchers {
		return nil, false
	}
	h.watchers = append(h.watchers, w)
	h.budget.watchers++
	return h.unseen(w), true
}

func (h *Hub) leave(w *watcher) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.watchers = slices.DeleteFunc(h.watchers, func(other *watcher) bool { return other == w })
	h.budget.watchers--
	h.budget.Refund(w.chunks.Used())
}

func (h *Hub) next(w *watcher) (*chunk, bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return w.next()
}

func (h *Hub) sample(w *watcher) []latest {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.unseen(w)
}

// unseen returns the latest values that have come since the watcher last asked.
func (h *Hub) unseen(w *watcher) (products []latest) {
	for i := range h.latest {
		if slot := &h.latest[i]; slot.turn > w.seen && w.filter.passes(component.DataProduct, slot.record[:]) {
			products = append(products, *slot)
		}
	}
	w.seen = h.turn
	return products
}

// sendProducts sends at least one message.
func (h *Hub) sendProducts(products []latest, snapshot bool, send func(*pb.WatchResponse) error) error {
	for {
		response := &pb.WatchResponse{Snapshot: snapshot, Since: durationpb.New(time.Since(h.began))}
		n := min(len(products), snapshotBatch)
		for _, slot := range products[:n] {
			size := component.DataProduct.Size(slot.record[:])
			output := h.decoder.Output(component.DataProduct, slot.record[:size])
			age := max(time.Since(h.began)-slot.turn, 0)
			output.GetDataProduct().Age = durationpb.New(age.Round(time.Millisecond))
			response.Outputs = append(response.Outputs, output)
		}
		if err := send(response); err != nil || n == len(products) {
			return err
		}
		products = products[n:]
	}
}
