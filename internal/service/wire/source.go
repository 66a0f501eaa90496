package wire

import (
	"context"
	"sync"
	"sync/atomic"
)

// maxWindowBytes is how much unsettled output one invokee connector may cause.
const maxWindowBytes = 2 << 20

// Window is how a service pushes back. It weighs the outputs of one invokee
// connector that are not yet settled, and no more input is admitted there while
// they pass its limit. Wires themselves never block.
type Window struct {
	limit int64
	used  atomic.Int64
	mu    sync.Mutex
	room  chan struct{} // closed when there is room again; nil if nobody waits
}

// NewWindow returns a window that suits wires which hold wireBytes.
func NewWindow(wireBytes int) *Window {
	return &Window{limit: int64(min(wireBytes/2, maxWindowBytes))}
}

// Wait returns when there is room, or with ctx's error.
func (w *Window) Wait(ctx context.Context) error {
	for w.Full() {
		w.mu.Lock()
		if w.room == nil {
			w.room = make(chan struct{})
		}
		room := w.room
		w.mu.Unlock()
		if !w.Full() {
			break // A release before room was made has nothing to close.
		}
		select {
		case <-room:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// Full reports whether Wait would wait.
func (w *Window) Full() bool { return w.used.Load() >= w.limit }

func (w *Window) release(weight int) {
	if w.used.Add(-int64(weight)) >= w.limit {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.room != nil {
		close(w.room)
		w.room = nil
	}
}

// Ticket follows one input until all that it caused is settled.
type Ticket struct {
	holds   atomic.Int64
	settled func()
}

// NewTicket returns a ticket that calls settled, which must not block, after
// Release and the release of every Hold on it.
func NewTicket(settled func()) *Ticket {
	t := &Ticket{settled: settled}
	t.holds.Store(1)
	return t
}

// Release says that the input will cause nothing more.
func (t *Ticket) Release() {
	if t.holds.Add(-1) == 0 {
		t.settled()
	}
}

// Source is the input that caused some outputs.
type Source struct {
	Window *Window // nil if the input cannot be paused, so that a full wire must drop
	Ticket *Ticket // nil if nobody waits for an acknowledgement
	// Tracker is nil unless the input is one telecommand whose sender waits for its fate.
	Tracker *Tracker
}

// Hold is an output's claim on its source, until it is settled.
type Hold struct {
	source Source
	weight int
}

// Hold keeps the ticket open and adds weight bytes to the window.
func (s Source) Hold(weight int) Hold {
	if s.Ticket != nil {
		s.Ticket.holds.Add(1)
	}
	if s.Window != nil {
		s.Window.used.Add(int64(weight))
	}
	return Hold{s, weight}
}

// Release settles the output. Later calls do nothing.
func (h *Hold) Release() {
	if h.source.Window != nil && h.weight > 0 {
		h.source.Window.release(h.weight)
	}
	if h.source.Ticket != nil {
		h.source.Ticket.Release()
	}
	*h = Hold{}
}
