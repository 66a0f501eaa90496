package telecommand

import "github.com/umbilical-ccsds/umbilical/internal/packet/datatype"

// packetReader reads values from a packet, one after another.
type packetReader struct {
	packet   []byte
	position int // in bits
	end      int // no value passes this, and one that takes the rest reaches it
}

// read returns false if the packet does not hold a value of the type. size is that of a Counted one, or none if
// its counter is not in the packet before it.
func (r *packetReader) read(t *Type, size int) (d datum, ok bool) {
	start := r.position
	switch {
	case t.isRecord():
		d.parts, ok = r.readMembers(t.slots)
	case t.isArray():
		d.parts, ok = r.readElements(t, size)
	default:
		d, ok = r.readSingle(t, size)
	}
	d.present, d.width = ok, r.position-start
	return d, ok
}

func (r *packetReader) readSingle(t *Type, size int) (d datum, ok bool) {
	switch {
	case t.Size.Sizing == FixedSize:
		size = t.Bits
	case t.Size.Sizing == OwnSize && !t.takesRest():
		size = t.Form.Measure(r.packet, r.position)
	case size == none:
		size = (r.end - r.position) &^ 7
	}
	if size < 0 || r.position+size > r.end {
		return d, false
	}
	if t.Kind.Numeric() {
		d.raw = t.ReadAt(r.packet, r.position)
		ok = t.WellFormed(r.packet, r.position)
	} else {
		d.content = datatype.AppendBits(nil, r.packet, r.position, size)
		ok = true
	}
	r.position += size
	return d, ok
}

func (r *packetReader) readElements(t *Type, count int) (elements []datum, ok bool) {
	switch {
	case t.Size.Sizing == FixedSize:
		count = t.Count
	case t.Size.InBits && count != none:
		if count%t.Element.width != 0 {
			return nil, false
		}
		count /= t.Element.width
	}
	for len(elements) != count {
		if count == none && r.end-r.position < max(t.Element.width, 1) {
			break
		}
		element, ok := r.read(t.Element, none)
		if !ok || element.width == 0 {
			return nil, false
		}
		elements = append(elements, element)
	}
	return elements, true
}

func (r *packetReader) readMembers(slots []slot) ([]datum, bool) {
	data := make([]datum, len(slots))
	for i := range slots {
		if !r.readSlot(slots, data, i) {
			return nil, false
		}
	}
	return data, true
}

// readSlot reads one of some siblings, whose earlier ones are in data.
func (r *packetReader) readSlot(slots []slot, data []datum, i int) (ok bool) {
	s := &slots[i]
	size := none
	if s.counter != none && data[s.counter].present {
		size = s.Type.Size.of(slots[s.counter].Type, &data[s.counter])
		if size < 0 {
			return false
		}
	}
	data[i], ok = r.read(s.Type, size)
	return ok
}

// read returns the values in a packet that has the command's signature, and how many bytes they take.
func (c *Command) read(packet []byte) (data []datum, size int, ok bool) {
	data = make([]datum, len(c.slots))
	position, furthest := 0, 0
	for i := range c.entries {
		e := &c.entries[i]
		r := packetReader{packet: packet, position: e.from(position), end: 8 * len(packet)}
		switch {
		case e.Anchor == FromEnd && e.moves:
			r.position = r.end + e.Offset
		case e.Anchor == FromEnd:
			r.position = e.start
		case e.varies():
			r.end -= c.trailer + c.bitsAfter(i)
		}
		if r.position < 0 || e.slot != none && !c.readEntry(&r, e, data) {
			return nil, 0, false
		}
		if e.Anchor != FromEnd {
			position = r.position
			furthest = max(furthest, position)
		}
	}
	size = (furthest + c.trailer + 7) / 8
	return data, size, size <= len(packet)
}

func (c *Command) readEntry(r *packetReader, e *entry, data []datum) bool {
	if !r.readSlot(c.slots, data, e.slot) {
		return false
	}
	s := &c.slots[e.slot]
	outsideSignature := s.identifies() && !e.steady()
	return !outsideSignature || data[e.slot].equal(s.preset)
}

// bitsAfter returns the least that is taken by the entries that follow on from one.
func (c *Command) bitsAfter(i int) int {
	end := c.entries[i].end()
	for j := i + 1; j < len(c.entries) && c.entries[j].Anchor != FromStart; j++ {
		if later := &c.entries[j]; later.Anchor == AfterPrevious {
			end = max(end, later.end())
		}
	}
	return end - c.entries[i].end()
}
