package paramstore

import (
	"slices"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// backlog keeps sound uploads in order while they wait for the disk, and lets one at a time use it.
// It is apart from the service's queue, so that commands and fetches neither wait behind them nor lose room to them.
type backlog struct {
	limit int

	mu      sync.Mutex
	tickets []ticket
}

// ticket is a place in the backlog. It is closed when it becomes the first.
type ticket chan struct{}

// newBacklog has room for the upload that is being saved, and for as many more as the service's queue can hold.
func newBacklog(queueBytes, tableBytes int) *backlog {
	regionCost := len(packed.ParametersRegion{}.Append(nil)) + host.QueueOverhead
	return &backlog{limit: 1 + min(queueBytes/regionCost, host.MaxAttachedBytes/tableBytes)}
}

// join takes the last place, or returns nil if the backlog is full. It never waits.
func (b *backlog) join() ticket {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.tickets) >= b.limit {
		return nil
	}
	joined := make(ticket)
	b.tickets = append(b.tickets, joined)
	if len(b.tickets) == 1 {
		close(joined)
	}
	return joined
}

// leave gives up a place, whether or not it has become the first.
func (b *backlog) leave(leaving ticket) {
	b.mu.Lock()
	defer b.mu.Unlock()
	i := slices.Index(b.tickets, leaving)
	b.tickets = slices.Delete(b.tickets, i, i+1)
	if i == 0 && len(b.tickets) > 0 {
		close(b.tickets[0])
	}
}
