package fieldcsv

import (
	"maps"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// layout places the fields of one kind of packet.
type layout struct {
	dictionary.Reading
	entries []dictionary.Entry
	named   map[string]*dictionary.Parameter

	// The next field starts offset bits from anchor, unless it has a bit_offset.
	anchor dictionary.Anchor
	offset int

	varying   *field // the latest whose size varies
	expanding *field
}

// layOut places each field at its bit_offset, or else behind the one before.
func layOut(fields []field, reading dictionary.Reading) []dictionary.Entry {
	l := &layout{Reading: reading, named: map[string]*dictionary.Parameter{}, anchor: dictionary.FromPacketStart}
	l.offset = l.firstOffset(fields)
	var inHeader []placedField
	for i := range fields {
		f := &fields[i]
		l.moveTo(f)
		startsInHeader := l.anchor == dictionary.FromPacketStart && l.offset < dictionary.HeaderBits
		if startsInHeader && !f.isFill() && !f.faulty {
			inHeader = append(inHeader, placedField{field: f, start: l.offset})
		}
		l.place(f, fields[i+1:])
	}
	l.checkHeaderFields(inHeader)
	return l.entries
}

// moveTo follows a field's bit_offset, if it has one.
func (l *layout) moveTo(f *field) {
	switch {
	case f.offset == unplaced:
	case l.varying != nil:
		l.Problems.Addf(f.place, "the field cannot have a bit_offset, as the size of the one on line %d varies: "+
			"leave the cell empty", l.varying.place.Line)
	default:
		l.offset = f.offset
	}
}

// place adds a field's entry, and moves past it.
func (l *layout) place(f *field, later []field) {
	size := l.sizeOf(f, later)
	entry := dictionary.Entry{Anchor: l.anchor, Offset: l.offset, Place: f.place}
	switch {
	case !f.isFill():
		entry.Parameter = l.declare(f, size)
	case size != nil && size.Rest:
		entry.Shift = &dictionary.Size{Rest: true, Intercept: size.Intercept - float64(l.offset)}
	case size != nil:
		entry.Shift = &dictionary.Size{Operand: size.Operand, Slope: float64(f.Bits)}
	}
	hasEntry := !f.faulty && (entry.Parameter != nil || entry.Shift != nil)
	if hasEntry {
		l.entries = append(l.entries, entry)
	}

	if hasEntry && l.varying != nil {
		l.anchor = dictionary.AfterPrevious
		l.offset = 0
	} else {
		l.offset = min(l.offset+f.Width(), dictionary.PacketBits)
	}
}

// sizeOf returns nil for a field of fixed size, and after a mistake.
func (l *layout) sizeOf(f *field, later []field) *dictionary.Size {
	if !f.varies() {
		return nil
	}
	if l.expanding != nil {
		l.Problems.Addf(f.place, "the size of this field cannot vary, as the one on line %d takes what the others "+
			"leave: give it a fixed size, or move it up", l.expanding.place.Line)
		return nil
	}
	l.varying = f
	if !f.expands {
		return l.countOf(f)
	}
	l.expanding = f
	trailing := 0
	for _, next := range later {
		trailing = min(trailing+next.Width(), dictionary.PacketBits)
	}
	return &dictionary.Size{Rest: true, Intercept: -float64(trailing)}
}

// countOf finds the field that holds an array's length.
func (l *layout) countOf(f *field) *dictionary.Size {
	counter := l.named[f.countedBy]
	if counter == nil {
		advice := "check its spelling"
		if !l.Problems.Full() {
			advice = phrase.Suggest(f.countedBy, slices.Sorted(maps.Keys(l.named)))
		}
		l.Problems.Addf(f.place, "no earlier field is called %s: %s", f.countedBy, advice)
		return nil
	}
	held := &counter.Source.Fields[0]
	isInteger := held.Kind == datatype.Unsigned || held.Kind == datatype.Signed
	if !isInteger || held.Count > 0 {
		l.Problems.Addf(f.place, "%s cannot give an array's length: name a single uint or int", counter.Name)
		return nil
	}
	return &dictionary.Size{Operand: dictionary.Operand{Parameter: counter}, Slope: 1}
}

// declare returns a field's parameter, or nil if it has no name of its own.
func (l *layout) declare(f *field, size *dictionary.Size) *dictionary.Parameter {
	if f.name == "" {
		return nil
	}
	if earlier := l.named[f.name]; earlier != nil {
		l.Problems.Addf(f.place, "%s is already a field, on line %d: rename one of them", f.name, earlier.Place.Line)
		return nil
	}
	p := &dictionary.Parameter{
		Name:        f.name,
		Description: strings.Join(strings.Fields(f.description), " "),
		Place:       f.place,
		Source:      datatype.Record(f.typeName(), f.Field),
		Size:        size,
		PacketTime:  l.Time != nil,
	}
	l.named[f.name] = p
	return p
}
