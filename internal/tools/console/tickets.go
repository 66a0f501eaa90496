package console

import (
	"crypto/rand"
	"slices"
	"sync"
)

// maxTickets bounds the confirmations that are open at once. The oldest gives way.
const maxTickets = 256

// tickets make each confirmation good for one sending. A browser repeats a
// request whose connection breaks, which would otherwise run a command twice.
type tickets struct {
	mu      sync.Mutex
	unspent []string
}

func (t *tickets) issue() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.unspent) == maxTickets {
		t.unspent = t.unspent[1:]
	}
	ticket := rand.Text()
	t.unspent = append(t.unspent, ticket)
	return ticket
}

// spend reports whether a ticket was good. It is not afterwards.
func (t *tickets) spend(ticket string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	i := slices.Index(t.unspent, ticket)
	if i < 0 {
		return false
	}
	t.unspent = slices.Delete(t.unspent, i, i+1)
	return true
}
