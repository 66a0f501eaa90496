package framing

import (
	"io"
	"slices"
)

// Skip is a stretch of a recording that holds no whole packet.
type Skip struct {
	Offset int64 `json:"offset"` // after decompression
	Bytes  int64 `json:"bytes"`
	Tail   bool  `json:"tail"` // it runs to the end
}

// Scanner gives the packets of a recording in turn, in constant memory.
type Scanner struct {
	lookahead lookahead
	deframing *deframing // nil while the lookahead finds the packets
	begun     bool
}

// NewScanner returns a scanner at the start of a recording. skipped hears of each skip, before the packet that ends it.
// If the format has no framing, its Sync is the pattern to look for, and failing that the packets are taken to be bare.
func NewScanner(source io.Reader, format Format, skipped func(Skip)) *Scanner {
	s := &Scanner{lookahead: lookahead{window: window{source: source}, inStep: true}}
	s.lookahead.skipped = func(skip Skip) {
		if skip.Bytes > 0 {
			skipped(skip)
		}
	}
	s.Use(format)
	return s
}

// NewSampleScanner is NewScanner for a few bytes that are in memory.
func NewSampleScanner(sample []byte, format Format, skipped func(Skip)) *Scanner {
	s := NewScanner(nil, format, skipped)
	s.lookahead.data = slices.Clone(sample)
	s.lookahead.err = io.EOF
	return s
}

// Use replaces the format. It may be called only before Next.
func (s *Scanner) Use(format Format) { s.lookahead.use(format) }

// Format returns the format, with the framing that has been detected so far.
func (s *Scanner) Format() Format {
	format := s.lookahead.format
	format.Framing = s.lookahead.framing()
	return format
}

// Head returns up to n of the recording's first bytes. It may be called only before Next.
func (s *Scanner) Head(n int) []byte { return s.lookahead.ahead(0, n) }

// Buffered returns the first bytes that have been read so far, and reads no more. It may be called only before Next.
func (s *Scanner) Buffered() []byte { return s.lookahead.data }

// Start says how a recording begins.
type Start uint8

// The starts.
const (
	Unclear     Start = iota
	WithPattern       // the format's sync pattern
	WithPackets       // a clean run of bare packets
)

// Start looks at no more than the first few packets. It may be called only before Next.
func (s *Scanner) Start() Start {
	l := &s.lookahead
	defer l.use(l.format)
	switch {
	case l.startsFramed():
		return WithPattern
	case l.startsBare():
		return WithPackets
	}
	return Unclear
}

// Next returns the next packet, which is valid until the next call. At the end it returns io.EOF.
func (s *Scanner) Next() ([]byte, error) {
	if !s.begun {
		s.begin()
	}
	if s.deframing != nil {
		return s.deframing.next()
	}
	return s.lookahead.next()
}

// begin chooses the live link's own deframer wherever that can tell a damaged packet, so that both give the same ones.
func (s *Scanner) begin() {
	s.begun = true
	l := &s.lookahead
	if !l.format.Any() && !l.framing().Delimited() {
		return
	}
	if !l.settled {
		l.detect()
	}
	s.deframing = newDeframing(&l.window, s.Format(), l.skipped)
}
