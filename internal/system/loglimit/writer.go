package loglimit

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// BufferBytes is how much of a log may wait for whatever reads it.
const BufferBytes = 1 << 20

// The line that counts dropped lines, in the form of slog's text handler.
const (
	droppedLine = `time=%s level=WARN msg="the log was not read fast enough, so lines were dropped" lines=%d` + "\n"
	timeLayout  = "2006-01-02T15:04:05.000Z07:00"
)

// Writer passes a log on without ever making its caller wait. Lines that
// do not fit are dropped, and the log says how many once it moves again.
type Writer struct {
	out io.Writer

	mu      sync.Mutex
	waiting []byte
	dropped int
	done    chan struct{} // closed when all is written; nil while the writer is idle
}

// NewWriter returns a writer to out.
func NewWriter(out io.Writer) *Writer { return &Writer{out: out} }

// Write queues or drops one line.
func (w *Writer) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.dropped > 0 || len(w.waiting)+len(line) > BufferBytes {
		w.dropped++
	} else {
		w.waiting = append(w.waiting, line...)
	}
	if w.done == nil {
		w.done = make(chan struct{})
		go w.drain() // If out never takes another byte, it is abandoned to the process's end.
	}
	return len(line), nil
}

func (w *Writer) drain() {
	for lines := w.take(); lines != nil; lines = w.take() {
		_, _ = w.out.Write(lines)
	}
}

// take returns what waits, or nil once it has marked the writer as idle.
func (w *Writer) take() []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	lines := w.waiting
	if w.dropped > 0 {
		lines = fmt.Appendf(lines, droppedLine, time.Now().Format(timeLayout), w.dropped)
	}
	w.waiting = nil
	w.dropped = 0
	if lines == nil {
		close(w.done)
		w.done = nil
	}
	return lines
}

// Flush waits until all is written, but no longer than a limit.
func (w *Writer) Flush(limit time.Duration) {
	w.mu.Lock()
	done := w.done
	w.mu.Unlock()
	if done == nil {
		return
	}
	select {
	case <-done:
	case <-time.After(limit):
	}
}
