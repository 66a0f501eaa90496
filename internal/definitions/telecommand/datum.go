package telecommand

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// datum is a raw value of any type, ready to be written or just read.
type datum struct {
	present bool
	width   int          // in bits, with any padding
	raw     datatype.Raw // of a number
	content []byte       // of a text or of bytes, with any tag or terminator
	parts   []datum      // the elements or the members
}

func (d datum) equal(other datum) bool {
	const padding = "\x00"
	sameContent := bytes.Equal(bytes.TrimRight(d.content, padding), bytes.TrimRight(other.content, padding))
	return d.raw == other.raw && sameContent && slices.EqualFunc(d.parts, other.parts, datum.equal)
}

// account collects what there is to say about values that are taken.
type account struct {
	trusting bool   // the value is a default that need not be in range, nor have a label
	name     string // of the parameter that is being read

	notes, hazards []string
}

func (a *account) notef(format string, args ...any) {
	a.notes = append(a.notes, a.name+": "+fmt.Sprintf(format, args...))
}

func (a *account) hazardf(format string, args ...any) {
	a.hazards = append(a.hazards, fmt.Sprintf(format, args...))
}

// parse turns what was typed into a datum. Its error says what would be right.
func (t *Type) parse(text string, a *account) (datum, error) {
	switch {
	case t.isRecord():
		return t.parseRecord(text, a)
	case t.isArray():
		return t.parseArray(text, a)
	case !t.Kind.Numeric():
		return t.parseContent(text, a)
	}
	raw, err := t.parseNumber(text, a)
	if err != nil {
		return datum{}, t.refusal(text, err)
	}
	return datum{present: true, width: t.Bits, raw: raw}, nil
}

func (t *Type) refusal(text string, cause error) error {
	return fmt.Errorf("%.60q %w: give %s", text, cause, t.accepts())
}

// write stores a datum at a bit offset.
func (t *Type) write(packet []byte, offset int, d *datum) {
	switch {
	case t.isRecord():
		for i, member := range t.Members {
			member.Type.write(packet, offset, &d.parts[i])
			offset += d.parts[i].width
		}
	case t.isArray():
		end := offset + d.width
		for i := range d.parts {
			t.Element.write(packet, offset, &d.parts[i])
			offset += d.parts[i].width
		}
		t.Element.fill(packet, offset, end, 0)
	case t.Kind.Numeric():
		t.WriteAt(packet, offset, d.raw)
	default:
		datatype.WriteBits(packet, offset, d.width, d.content)
	}
}

// fill gives one pattern to all the bits from start to end, counted as the type counts them.
func (t *Type) fill(packet []byte, start, end int, pattern byte) {
	piece := datatype.Field{}
	for t.isArray() {
		t = t.Element
	}
	if t.Order == datatype.LittleEndian {
		piece.Order = t.Order
	}
	for ; start < end; start += piece.Bits {
		piece.Bits = min(8, end-start)
		piece.WriteAt(packet, start, datatype.Raw(pattern))
	}
}
