package cosmos

import (
	"cmp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// layout turns the items of one packet into entries.
//
// An item's offset is written as if no size varied. So up to the first item that has a VARIABLE_BIT_SIZE, an entry
// counts from the packet's start, and from there on it counts from the entry before it, which moves it along.
type layout struct {
	name, path string // the packet's, as reports have it and in full
	timed      bool   // products are stamped with the packet's time

	entries    []dictionary.Entry
	parameters map[string]*dictionary.Parameter // of the entries
	omissions  []omission                       // to report if the packet is sound

	moved       bool  // an item of variable size has been placed
	movedByBits bool  // one's size need not be whole bytes
	end         int   // where the last entry ends, if no size varies
	rest        *item // the last item so far that takes the rest of the packet
}

type omission struct {
	why  *fault
	kind dictionary.OmissionKind
	what string
}

func (l *layout) lose(why *fault, kind dictionary.OmissionKind, what string) {
	if why != nil {
		l.omissions = append(l.omissions, omission{why: why, kind: kind, what: what})
	}
}

// inPacketOrder sorts items by their places. One of variable size comes before any that start where it does, as
// those were put there for its size to move them.
func inPacketOrder(items []*item) []*item {
	rank := func(first bool) int {
		if first {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(items, func(a, b *item) int {
		return cmp.Or(
			cmp.Compare(rank(a.offset >= 0), rank(b.offset >= 0)),
			cmp.Compare(a.offset, b.offset),
			cmp.Compare(rank(a.variable != nil), rank(b.variable != nil)))
	})
	return items
}

// add places the next item of a packet.
func (l *layout) add(it *item) *fault {
	name := l.name + "/" + it.name
	if it.dataType == derivedType {
		l.lose(&fault{place: it.place, cause: causeDerived}, dictionary.OmittedField, name)
		return nil
	}
	f, start, why := it.rawField()
	if why != nil {
		return why
	}
	size, why := l.sizeOf(it)
	if why != nil {
		return why
	}
	if why := l.checkPlace(it, start); why != nil {
		return why
	}
	if it.isTooWide() {
		return l.loseTooWide(it, name)
	}
	it.giveMeaning(&f, name, l.lose)
	p := &dictionary.Parameter{
		Name:        it.name,
		Path:        l.path + "/" + it.name,
		Description: it.description,
		Place:       it.place,
		Source:      datatype.Record(it.typeName(), f),
		Size:        size,
		PacketTime:  l.timed,
	}
	l.parameters[it.name] = p
	l.place(it, p, start)
	return nil
}

func (l *layout) loseTooWide(it *item, name string) *fault {
	why := faultf(it.place, causeUnsupported, "an integer has at most %d bits: make %s a BLOCK", widestNumber, it.name)
	if it.variable != nil {
		return why // Later items need its size.
	}
	l.lose(why, dictionary.OmittedField, name)
	return nil
}

func (l *layout) checkPlace(it *item, start int) *fault {
	followsRest := l.rest != nil && it.offset >= 0
	switch {
	case it.offset < 0 && start+it.totalBits > 0:
		return faultf(it.place, causeMistake, "%s ends past the end of the packet: correct its offset or size", it.name)
	case max(start+it.totalBits, -start) > dictionary.PacketBits:
		return faultf(it.place, causeMistake, "%s lies past the longest packet: correct its offset or size", it.name)
	case followsRest && (l.moved || it.appended && l.rest.appended):
		return faultf(it.place, causeUnsupported, "%s follows %s, which takes the rest of the packet: "+
			"give it an offset from the end, as in `ITEM %[1]s -16 16 UINT`", it.name, l.rest.name)
	case l.movedByBits && it.offset >= 0 && it.order == datatype.LittleEndian && it.bits > 1:
		return faultf(it.place, causeUnsupported, "%s is little-endian, and may be moved by a part of a byte: "+
			"make the VARIABLE_BIT_SIZE before it whole bytes", it.name)
	}
	return nil
}

// sizeOf returns nil for an item of fixed size.
func (l *layout) sizeOf(it *item) (*dictionary.Size, *fault) {
	v := it.variable
	switch {
	case it.takesRest():
		return &dictionary.Size{Rest: true, Intercept: float64(it.totalBits)}, nil
	case v == nil:
		return nil, nil
	case !it.isArray && !it.dataType.isBytes(), it.offset < 0, it.totalBits < 0:
		return nil, faultf(v.place, causeUnsupported,
			"VARIABLE_BIT_SIZE is read only for a STRING, a BLOCK or an array, with no offset or size below 0")
	case !it.isArray && !v.isWholeBytes():
		return nil, faultf(v.place, causeMistake, "a %s is whole bytes: give multiples of 8 bits", it.dataType)
	}
	count := l.parameters[v.count]
	if count == nil {
		return nil, faultf(v.place, causeMistake, "no item %s lies before %s: name one that does", v.count, it.name)
	}
	if f := &count.Source.Fields[0]; !f.Kind.Numeric() || f.Count > 0 || f.Calibration.Unknown() {
		return nil, faultf(v.place, causeUnsupported, "%s gives the size of %s: "+
			"make it one number, with no conversion in code", v.count, it.name)
	}
	return &dictionary.Size{
		Operand:       dictionary.Operand{Parameter: count, Calibrated: true},
		Slope:         float64(v.bitsPerCount),
		Intercept:     float64(v.extraBits),
		Bits:          it.isArray,
		ZeroShowsRest: !it.isArray, // A size of 0 means the rest even when another item gives it.
	}, nil
}

func (v *variableSize) isWholeBytes() bool { return v.bitsPerCount%8 == 0 && v.extraBits%8 == 0 }

func (l *layout) place(it *item, p *dictionary.Parameter, start int) {
	entry := entryAt(p, start)
	if l.moved && it.offset >= 0 {
		entry.Anchor = dictionary.AfterPrevious
		entry.Offset = start - l.end
	}
	l.entries = append(l.entries, entry)
	l.end = start + it.totalBits
	if it.takesRest() {
		l.rest = it
	}
	if it.variable != nil {
		l.moved = true
		l.movedByBits = l.movedByBits || !it.variable.isWholeBytes()
	}
}

// entryAt places a parameter from the start of the packet, or from its end if the offset is below 0.
func entryAt(p *dictionary.Parameter, offset int) dictionary.Entry {
	entry := dictionary.Entry{Parameter: p, Anchor: dictionary.FromPacketStart, Offset: offset, Place: p.Place}
	if offset < 0 {
		entry.Anchor = dictionary.FromPacketEnd
	}
	return entry
}
