package port

import (
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// backgroundWriter writes to something whose Write cannot be interrupted. Each write
// is made by a goroutine, which is abandoned to the process's end if it never returns.
type backgroundWriter struct {
	out       io.Writer
	abandoned chan struct{}
	abandon   func()

	result  chan error // of the write in progress; nil if there is none
	pending atomic.Int64
}

func newBackgroundWriter(out io.Writer) *backgroundWriter {
	w := &backgroundWriter{out: out, abandoned: make(chan struct{})}
	w.abandon = sync.OnceFunc(func() { close(w.abandoned) })
	return w
}

func (w *backgroundWriter) Write(b []byte) (int, error) {
	w.begin(b)
	err := w.await(nil)
	return len(b) - int(w.pending.Load()), err
}

// WriteBy accepts all of b once the write before it has ended, and otherwise none.
func (w *backgroundWriter) WriteBy(b []byte, limit time.Time) (int, error) {
	timer := time.NewTimer(time.Until(limit))
	defer timer.Stop()
	if err := w.await(timer.C); err != nil {
		return 0, err
	}
	if w.result != nil || time.Now().After(limit) {
		return 0, nil
	}
	w.begin(b)
	return len(b), w.await(timer.C)
}

func (w *backgroundWriter) begin(b []byte) {
	const pieceBytes = 4 << 10 // so that a slow reader is seen to make progress
	own, result := slices.Clone(b), make(chan error, 1)
	w.result = result
	w.pending.Store(int64(len(b)))
	go func() {
		for piece := range slices.Chunk(own, pieceBytes) {
			n, err := w.out.Write(piece)
			w.pending.Add(-int64(n))
			if err != nil {
				result <- err
				return
			}
		}
		result <- nil
	}()
}

// await waits for the write in progress. Reaching the timeout is no error.
func (w *backgroundWriter) await(timeout <-chan time.Time) error {
	if w.result == nil {
		return nil
	}
	select {
	case err := <-w.result:
		w.result = nil
		return err
	case <-timeout:
		return nil
	case <-w.abandoned:
		return io.ErrClosedPipe
	}
}

func (w *backgroundWriter) unwritten() Output {
	pending := int(w.pending.Load())
	return Output{Unsent: pending, Unconfirmed: pending}
}
