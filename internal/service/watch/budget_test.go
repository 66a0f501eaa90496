package watch

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestStalledWatchersShareOneBudgetAndStarveNoOther(t *testing.T) {
	decoder := present.Decoder{Catalog: new(component.Catalog)}
	h := NewHub(decoder)
	out := new(component.Outputs)
	for range 500 {
		out.Add(component.SpacePacket, testkit.SpacePacket(1, 0, make([]byte, 1000)))
	}
	join := func() *watcher {
		w := &watcher{filter: testkit.Must(newFilter(nil, decoder)), budget: &h.budget, signal: make(chan struct{}, 1)}
		h.join(w)
		return w
	}
	// empty takes all that a watcher holds, and checks what each message says is still waiting.
	empty := func(w *watcher, owed uint64) (missed uint64) {
		for next, more := h.next(w); more; next, more = h.next(w) {
			missed += next.missed
			owed -= next.missed + next.outputs
			testkit.Equal(t, "waiting", next.waiting, owed)
		}
		testkit.Equal(t, "neither shown nor missed", owed, 0)
		return missed
	}

	var stalled []*watcher
	for range 16 {
		stalled = append(stalled, join())
		for range 10 {
			h.Publish(out)
		}
	}
	prompt := join()
	for range 10 {
		h.Publish(out)
		testkit.Equal(t, "missed by a watcher that keeps up", empty(prompt, 500), 0)
		if h.budget.Used() > BudgetBytes {
			t.Fatalf("the watchers hold %d bytes", h.budget.Used())
		}
	}
	var missed uint64
	for i, w := range stalled {
		missed += empty(w, uint64(17-i)*5000)
	}
	testkit.Equal(t, "missed in all", missed, h.Missed())
	testkit.Equal(t, "bytes left", h.budget.Used(), 0)
}
