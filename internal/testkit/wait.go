package testkit

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"
)

// Patience is how long a test waits for a condition. It is only reached by a test that fails.
const Patience = 60 * time.Second

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Buffer is a bytes.Buffer that one goroutine may read while others write.
type Buffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *Buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

// Await waits until the buffer has a pattern.
func (b *Buffer) Await(t testing.TB, pattern string) {
	t.Helper()
	Eventually(t, fmt.Sprintf("%q", pattern), func() bool { return Matches(b.String(), pattern) })
}

// List is a slice that one goroutine may read while others add to it.
type List[T any] struct {
	mu    sync.Mutex
	items []T
}

// Add appends items.
func (l *List[T]) Add(items ...T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.items = append(l.items, items...)
}

// Items returns the items so far.
func (l *List[T]) Items() []T {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clip(l.items)
}

// Await waits until there are at least n items, and returns them all.
func (l *List[T]) Await(t testing.TB, n int) []T {
	t.Helper()
	Eventually(t, fmt.Sprintf("%d items", n), func() bool { return len(l.Items()) >= n })
	return l.Items()
}
