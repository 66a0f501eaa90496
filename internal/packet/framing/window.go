package framing

import "io"

const (
	// A decision looks at most about 1.6 MiB past a scanner's position, which is never past slideAt.
	windowSize = 3 << 20
	slideAt    = 512 << 10
	readSize   = 128 << 10
)

// window is the part of a stream that is in memory. Positions in it stay valid until slide.
type window struct {
	source io.Reader
	data   []byte
	offset int64 // of data[0] in the stream
	err    error // why no more will come
}

// has reports whether the stream reaches a position, and reads until it is known.
func (w *window) has(end int) bool { return end <= len(w.data) || w.fill(end) }

func (w *window) fill(end int) bool {
	if w.data == nil && w.err == nil {
		w.data = make([]byte, 0, windowSize)
	}
	for len(w.data) < min(end, windowSize) && w.err == nil {
		room := w.data[len(w.data):min(len(w.data)+readSize, windowSize)]
		var n int
		n, w.err = w.source.Read(room)
		w.data = w.data[:len(w.data)+n]
	}
	return end <= len(w.data)
}

// endsAt reports whether the stream ends exactly at a position.
func (w *window) endsAt(at int) bool { return !w.has(at+1) && at == len(w.data) }

// ahead returns up to n bytes from a position, reading as far as it takes.
func (w *window) ahead(at, n int) []byte {
	w.has(at + n)
	return w.data[at:min(at+n, len(w.data))]
}

// slide forgets what precedes a position.
func (w *window) slide(at int) {
	w.data = w.data[:copy(w.data, w.data[at:])]
	w.offset += int64(at)
}
