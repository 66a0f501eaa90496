// Package diagnose says what a sample of bytes looks like, when they give few packets or none.
// It advises only what it has tried on those bytes. Start with Advise.
package diagnose

import (
	"bytes"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// reading is what one format makes of a sample, with no checksum and packets of any size.
type reading struct {
	format  framing.Format
	packets [][]byte // those that can be believed
	skips   int
	skipped int // bytes
	size    int // of the sample
}

// read tries a format. Noise gives packets too, so one is believed only if
// another has the same APID and type, or if the packets account for every byte.
func read(sample []byte, format framing.Format) reading {
	r := reading{format: format, size: len(sample)}
	format.Checks = framing.Checks{}
	format.MaxData = packed.MaxDataSize
	scanner := framing.NewSampleScanner(sample, format, func(skip framing.Skip) {
		r.skips++
		r.skipped += int(skip.Bytes)
	})
	seen := map[[2]byte]int{}
	for packet, err := scanner.Next(); err == nil; packet, err = scanner.Next() {
		r.packets = append(r.packets, slices.Clone(packet))
		seen[[2]byte(packet)]++
	}
	if r.skipped > 0 {
		r.packets = slices.DeleteFunc(r.packets, func(packet []byte) bool { return seen[[2]byte(packet)] < 2 })
	}
	return r
}

// works reports whether packets make up a fair part of the sample. Framing and prefixes may be much of the rest.
func (r reading) works() bool {
	packetBytes := 0
	for _, packet := range r.packets {
		packetBytes += len(packet)
	}
	return packetBytes > 0 && 10*packetBytes >= r.size && 2*r.skipped <= r.size
}

// beats reports whether a reading works, and leaves less unexplained than another.
func (r reading) beats(other reading) bool {
	return r.works() && (!other.works() || r.skipped < other.skipped)
}

func with(base framing.Format, kind framing.Framing, sync []byte, prefix int) framing.Format {
	base.Framing = kind
	base.Sync = sync
	base.Prefix = prefix
	return base
}

// delimitedFormats come first among those that are tried, since one whose packets
// happen to need no escapes also reads as a sync pattern or a prefix.
func delimitedFormats(base framing.Format) (formats []framing.Format) {
	for _, kind := range framing.Framings {
		if kind.Delimited() {
			formats = append(formats, with(base, kind, nil, 0))
		}
	}
	return formats
}

// leadFormats returns the ways to read a lead: as a sync pattern if it can be one, and as a prefix.
func leadFormats(sample []byte, base framing.Format) (formats []framing.Format) {
	found, ok := findLead(sample)
	if !ok || found.size == 0 {
		return nil
	}
	if found.isSync() {
		formats = append(formats, with(base, framing.Sync{}, bytes.Clone(found.bytes), 0))
	}
	return append(formats, with(base, framing.Length{}, nil, found.size))
}

// best returns the reading that explains most of a sample. Of equals it takes the first.
func best(sample []byte, formats []framing.Format) (winner reading) {
	for _, format := range formats {
		if r := read(sample, format); r.beats(winner) {
			winner = r
		}
	}
	return winner
}

// Detect chooses the framing of a recording whose start is unclear, if that is a delimited one or an
// unexpected sync pattern. With anyPattern false, the only pattern that it allows is the format's.
func Detect(sample []byte, format framing.Format, anyPattern bool) (detected framing.Format, ok bool) {
	if format.Prefix > 0 {
		return format, false
	}
	bare := read(sample, with(format, framing.Length{}, nil, 0))
	synced := read(sample, with(format, framing.Sync{}, format.Sync, 0))
	delimited := best(sample, delimitedFormats(format))
	if delimited.beats(bare) && delimited.beats(synced) {
		return delimited.format, true
	}
	if !anyPattern || bare.skips == 0 || bytes.Contains(sample, format.Sync) {
		return format, false
	}
	// A time stamp looks like a sync pattern until it changes. Then it reads
	// better as a prefix, which must be asked for.
	leads := leadFormats(sample, format)
	if len(leads) < 2 {
		return format, false
	}
	asPattern, asPrefix := read(sample, leads[0]), read(sample, leads[1])
	return asPattern.format, len(asPattern.packets) >= len(asPrefix.packets)
}
