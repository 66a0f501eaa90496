package fieldcsv

import (
	"regexp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// Fields follow the primary header, and a bit_offset counts from the start of the packet. Tables are often written
// otherwise: they list the header first, or count from the data field. Either would shift every value by six
// bytes, and nothing in a packet would show it. So both are looked for here.

// extent is where a field lies, in bits.
type extent struct{ offset, bits int }

// These two parts of a primary header are unlike anything else that starts a packet.
var (
	apidExtent  = extent{offset: 5, bits: 11}
	countExtent = extent{offset: 18, bits: 14}
)

var (
	firstWordName = regexp.MustCompile(`(?i)ap.?id|(stream|packet|pkt|msg|message).?id|ccsds`)
	lengthName    = regexp.MustCompile(`(?i)len|size`)
	primaryName   = regexp.MustCompile(`(?i)pri(m|mary)?.?h(ea)?de?r|ccsds.?h(ea)?de?r`)
	headerName    = regexp.MustCompile(`(?i)^(packet|pkt)?.?h(ea)?de?r$`)
	// partName matches what any part of the header is usually called.
	partName = regexp.MustCompile(`(?i)ccsds|h(ea)?de?r|ver|type|sec.*fl|ap.?id|` +
		`(stream|packet|pkt|msg|message).?id|seq|seg|gr(ou)?p|ssc|len|size`)
)

// firstOffset returns where a packet's first field lies if it has no bit_offset.
//
// Widths of 3, 1, 1, 11, 2, 14 and 16 are a primary header whatever their names, and are read as one. Three words
// called StreamId, Sequence and Length may be one, and the user must say. Time, Fine and Mode are data.
func (l *layout) firstOffset(fields []field) int {
	leading, extents := leadingFields(fields)
	if leading == nil {
		return dictionary.HeaderBits
	}
	first, last := leading[0], leading[len(leading)-1]
	const fix = "give the first a bit_offset, of 0 if they are the header or 48 if they follow it"
	namesFirstWord := slices.ContainsFunc(leading, func(f field) bool { return firstWordName.MatchString(f.name) })
	switch {
	case slices.Contains(extents, apidExtent) && slices.Contains(extents, countExtent):
		l.Notices.Addf(first.place, "the first %d fields have the widths of the primary header, "+
			"and are read as that: if they follow it, give the first a bit_offset of 48", len(leading))
		return 0
	case namesFirstWord && last.Width() == 16 && lengthName.MatchString(last.name),
		primaryName.MatchString(first.name):
		l.Problems.Addf(first.place, "the first 48 bits of fields are named like the primary header: "+fix)
	case headerName.MatchString(first.name), slices.Contains(extents, apidExtent):
		l.Notices.Addf(first.place, "the first 48 bits of fields are read as following the primary header: "+fix)
	}
	return dictionary.HeaderBits
}

// leadingFields returns the first fields, and where they would lie from bit 0, if they have no bit_offset and are
// together exactly as long as a primary header.
func leadingFields(fields []field) (leading []field, extents []extent) {
	end := 0
	for i, f := range fields {
		if f.offset != unplaced || f.varies() || end > dictionary.HeaderBits {
			break
		}
		extents = append(extents, extent{offset: end, bits: f.Width()})
		end += f.Width()
		if end == dictionary.HeaderBits {
			return fields[:i+1], extents
		}
	}
	return nil, nil
}

// placedField is a field with the bit where it starts.
type placedField struct {
	*field
	start int
}

// checkHeaderFields takes the fields that start inside the primary header, and refuses those that are not parts
// of it. They are if the APID or the sequence count is among them, or else if their names say so.
func (l *layout) checkHeaderFields(inside []placedField) {
	anchored := slices.ContainsFunc(inside, func(f placedField) bool {
		at := extent{offset: f.start, bits: f.Width()}
		return at == apidExtent || at == countExtent
	})
	for _, f := range inside {
		fits := f.start+f.Width() <= dictionary.HeaderBits && !f.varies()
		if fits && anchored || fits && isHeaderBoundary(f.start) && partName.MatchString(f.name) {
			continue
		}
		l.Problems.Addf(f.place, "%s starts at bit %d, inside the primary header: "+
			"bit_offset counts bits from the start of the packet, so add 48 to offsets that count from the data "+
			"field; if it is a part of the header, list the APID too, with 11 bits at 5", f.name, f.start)
		return
	}
}

// isHeaderBoundary reports whether a part of the primary header starts at a bit.
func isHeaderBoundary(bit int) bool { return slices.Contains([]int{0, 3, 4, 5, 16, 18, 32}, bit) }
