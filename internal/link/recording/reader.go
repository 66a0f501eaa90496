// Package recording reads and writes files of space packets. Start with Reader, which tells how a
// recording is framed and gives its packets. Source joins and unpacks the files, and Recorder writes them.
package recording

import (
	"errors"
	"io"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/diagnose"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// sampleSize is how much of a recording's start is used to tell what it is.
const sampleSize = 256 << 10

// Skip is a stretch of a recording that holds no whole packet.
type Skip = framing.Skip

// Options say how to read a recording. Their zero value detects the framing, and takes packets of any size.
type Options struct {
	// Format may leave out the framing, to have it detected. Its Sync is then the
	// one pattern to look for, or nil for any.
	framing.Format
	Skipped func(Skip)
}

// Reader gives the packets of a recording in turn, in constant memory.
type Reader struct {
	scanner *framing.Scanner
	options Options
	begun   bool
	refusal error
	sample  []byte // of the start

	packets, packetBytes int64
	skips, skipped       int64
}

// NewReader returns a reader at the start of a recording.
func NewReader(source io.Reader, options Options) *Reader {
	r := &Reader{options: options}
	format := options.Format
	if format.Sync == nil {
		format.Sync = []byte(framing.DefaultSync)
	}
	if format.MaxData == 0 {
		format.MaxData = packed.MaxDataSize
	}
	r.scanner = framing.NewScanner(source, format, r.skip)
	return r
}

func (r *Reader) skip(skip Skip) {
	r.skips++
	r.skipped += skip.Bytes
	if r.options.Skipped != nil {
		r.options.Skipped(skip)
	}
}

// Format returns how the recording is being read.
func (r *Reader) Format() framing.Format {
	format := r.scanner.Format()
	if format.Framing != (framing.Sync{}) {
		format.Sync = nil
	}
	return format
}

// Skipped returns how many bytes have held no packet so far.
func (r *Reader) Skipped() int64 { return r.skipped }

// Next returns the next packet, which is valid until the next call. At the end it returns io.EOF.
func (r *Reader) Next() ([]byte, error) {
	if !r.begun {
		r.begun = true
		r.refusal = r.begin()
	}
	if r.refusal != nil {
		return nil, r.refusal
	}
	packet, err := r.scanner.Next()
	if err == nil {
		r.packets++
		r.packetBytes += int64(len(packet))
	}
	return packet, err
}

// begin detects the framing, and refuses a recording in which a search would find packets that were never sent.
// It waits for a whole sample only if the start is unclear, so that the first packets of a pipe are not held up.
func (r *Reader) begin() error {
	given, start := r.options.Format, r.scanner.Start()
	adamants := given.Sync == nil || string(given.Sync) == framing.DefaultSync
	cannotMislead := given.Framing != nil && (given.Framing.Delimited() || given.Framing == framing.Sync{} && adamants)
	var foreign string
	if cannotMislead || start == framing.WithPackets || start == framing.WithPattern && adamants {
		buffered := r.scanner.Buffered()
		r.sample = slices.Clone(buffered[:min(len(buffered), sampleSize)])
		foreign = diagnose.ForeignFromStart(r.sample)
	} else {
		r.sample = slices.Clone(r.scanner.Head(sampleSize))
		foreign = diagnose.Foreign(r.sample)
		r.detect(start)
	}
	if foreign != "" {
		return errors.New(foreign)
	}
	return nil
}

func (r *Reader) detect(start framing.Start) {
	if r.options.Framing != nil || start != framing.Unclear {
		return
	}
	if detected, ok := diagnose.Detect(r.sample, r.scanner.Format(), r.options.Sync == nil); ok {
		r.scanner.Use(detected)
	}
}

// Hint names flags that read the recording's start better, if much has been skipped. Otherwise it is "".
func (r *Reader) Hint() string {
	much := 10*r.skipped > r.packetBytes || 4*r.skips > r.packets
	if r.refusal != nil || !much {
		return ""
	}
	return diagnose.Advise(r.sample, r.Format())
}
