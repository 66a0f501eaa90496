// Package recording reads and writes files of space packets. Its one reader
// streams, tells bare from sync-framed, and finds its way again after garbage.
package recording

import (
	"bytes"
	"fmt"
	"io"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	headerSize = packed.PrimaryHeaderSize
	// MaxPrefix bounds the bytes that a recorder may put before each packet.
	MaxPrefix = 4096
	// huntStep is how far a search goes before the window may slide.
	huntStep = 256 << 10
)

// Framing is how a recording divides its packets.
type Framing uint8

// The framings.
const (
	Detect Framing = iota
	Sync
	Length
)

// Skip is a stretch of a recording that holds no whole packet.
type Skip struct {
	Offset int64 `json:"offset"` // after decompression
	Bytes  int64 `json:"bytes"`
	Tail   bool  `json:"tail"` // it runs to the end
}

// Options say how to read a recording.
type Options struct {
	Framing Framing
	Sync    []byte // nil means Adamant's pattern, or when detecting, any
	Prefix  int    // bytes before each packet, or before its sync pattern
	Skipped func(Skip)
}

// Reader gives the packets of a recording in turn, in constant memory.
type Reader struct {
	window
	options Options
	sync    []byte // empty for bare packets
	lead    int    // bytes before each header
	settled bool   // the framing is known

	at      int   // the next byte that is neither given nor skipped
	inStep  bool  // a packet is due at `at`
	given   int64 // the stream's offset after the last packet
	suspect int64 // the stream's offset after the furthest frame that was found damaged
	skipped int64
	hint    string
	history history
}

// NewReader returns a reader at the start of a recording.
func NewReader(source io.Reader, options Options) *Reader {
	r := &Reader{window: window{source: source}, options: options, inStep: true, settled: options.Framing != Detect}
	if r.useSync(nil); options.Framing == Sync {
		r.useSync(r.expectedSync())
	}
	return r
}

func (r *Reader) expectedSync() []byte {
	if r.options.Sync == nil {
		return []byte(framing.DefaultSync)
	}
	return r.options.Sync
}

func (r *Reader) useSync(sync []byte) { r.sync, r.lead = sync, r.options.Prefix+len(sync) }

// Sync returns the pattern before each packet, which is empty for bare packets.
func (r *Reader) Sync() []byte { return r.sync }

// Skipped returns how many bytes have held no packet so far.
func (r *Reader) Skipped() int64 { return r.skipped }

// Hint suggests a flag if the start of the recording looks as if it needs one, and is otherwise "".
func (r *Reader) Hint() string { return r.hint }

// Next returns the next packet, which is valid until the next call. At the end it returns io.EOF.
func (r *Reader) Next() ([]byte, error) {
	for {
		if r.at > slideAt {
			r.slide(r.at)
			r.at = 0
		}
		if !r.has(r.at + 1) {
			r.reportSkip(true)
			return nil, r.err
		}
		if !r.settled {
			r.detect()
		}
		if !r.inStep {
			r.hunt()
			continue
		}
		if end := r.end(r.at); end > 0 && r.believe(r.at, end) {
			return r.give(end), nil
		}
		r.at, r.inStep = r.at+1, false
	}
}

func (r *Reader) believe(at, end int) bool {
	if len(r.sync) > 0 {
		return r.believeFrame(at, end)
	}
	return r.believeBare(at, end)
}

func (r *Reader) hunt() {
	if len(r.sync) > 0 {
		r.huntFrame()
	} else {
		r.huntBare()
	}
}

func (r *Reader) give(end int) []byte {
	if r.offset+int64(r.at) != r.given {
		r.reportSkip(false)
	}
	packet := r.data[r.at+r.lead : end : end]
	r.history.add(packet)
	r.at, r.given, r.settled = end, r.offset+int64(end), true
	return packet
}

func (r *Reader) reportSkip(tail bool) {
	skip := Skip{r.given, r.offset + int64(r.at) - r.given, tail}
	r.skipped += skip.Bytes
	if r.given += skip.Bytes; skip.Bytes > 0 && r.options.Skipped != nil {
		r.options.Skipped(skip)
	}
}

// header returns the header of a record that starts at a position, or nil if the stream ends first.
func (r *Reader) header(at int) []byte {
	if at += r.lead; !r.has(at + headerSize) {
		return nil
	}
	return r.data[at : at+headerSize]
}

// end returns where a record that starts at a position ends, or 0 if the stream ends first.
func (r *Reader) end(at int) int {
	header := r.header(at)
	if end := at + r.lead + packed.SizeOf(header); header != nil && r.has(end) {
		return end
	}
	return 0
}

// detect chooses a framing by the bytes ahead. It is tried again as the search
// moves on, until a packet is found.
func (r *Reader) detect() {
	sync := r.expectedSync()
	if r.useSync(sync); r.synced(r.at) {
		return
	}
	if r.useSync(nil); r.inStep && r.chained(r.at) && r.anchors(r.at) {
		return
	}
	r.has(r.at + 2*huntStep)
	sample := r.data[r.at:min(len(r.data), r.at+2*huntStep)]
	if bytes.Contains(sample, sync) && !r.chained(r.at) {
		r.useSync(sync)
		return
	}
	if r.options.Prefix > 0 || r.offset+int64(r.at) > 0 || r.chained(r.at) {
		return
	}
	const longestGuess = 64
	switch lead, found := framing.FindLead(sample, longestGuess); {
	case !found || lead.Size == 0:
	case lead.IsSync() && r.options.Sync == nil:
		r.useSync(bytes.Clone(lead.Bytes))
		r.settled = true
	default:
		r.hint = fmt.Sprintf("each packet seems to follow %d other bytes: try --skip-prefix %[1]d", lead.Size)
	}
}
