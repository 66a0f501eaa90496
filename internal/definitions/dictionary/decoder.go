package dictionary

import (
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Decoder runs definitions over one packet at a time. Once it has met each shape it does not allocate.
type Decoder struct {
	definitions *Definitions
	rows        []Row
}

// This much room to spare keeps decoders on different cores from writing to one cache line.
const (
	minCells  = 64
	spareRows = 2
)

// NewDecoder returns a decoder. Many can share the definitions.
func (d *Definitions) NewDecoder() *Decoder {
	most := 0
	for _, roots := range d.roots {
		most = max(most, len(roots))
	}
	decoder := &Decoder{definitions: d, rows: make([]Row, most, most+spareRows)}
	for i := range decoder.rows {
		decoder.rows[i].Raw = make([]datatype.Raw, 0, minCells)
	}
	return decoder
}

// Decode returns a row for each definitions file that knows a whole packet.
// The rows alias the packet, and are valid until the next call.
func (d *Decoder) Decode(packet []byte) []Row {
	n := 0
	for _, root := range d.definitions.roots[packed.APIDOf(packet)] {
		if d.rows[n].decode(root, packet) {
			n++
		}
	}
	return d.rows[:n]
}

// decode follows a packet down from a root, to the last shape whose criteria it meets.
func (r *Row) decode(root *Shape, packet []byte) (defined bool) {
	r.Packet = packet
	r.Faulty, r.Short = false, false
	for next := root; next != nil; next = r.matchingChild() {
		if next.refused {
			return false
		}
		r.read(next)
		if len(next.children) == 0 {
			break
		}
	}
	if r.Shape.defined {
		return true
	}
	// A packet that ends before the field which would choose its container is short, not unknown.
	return r.Short && r.Shape != root
}

func (r *Row) matchingChild() *Shape {
	apid := packed.APIDOf(r.Packet)
	for _, child := range r.Shape.children {
		if child.APIDs.Has(apid) && (child.when == nil || child.when.passes(r)) {
			return child
		}
	}
	return nil
}

// read decodes what a shape adds to its parent.
func (r *Row) read(s *Shape) {
	r.Shape = s
	if len(r.Raw) < len(s.Cells) {
		r.grow(len(s.Cells))
	}
	p := &s.program
	loaded := len(r.Packet) >= p.minBytes && p.run(r.Packet, r.Raw[p.firstCell:])
	if !loaded {
		// Some cell may be short or not finite, and only reading each in turn tells which.
		for slot := p.firstSlot; slot < len(s.Slots); slot++ {
			r.readSlot(slot)
		}
		return
	}
	for _, cell := range p.slowCells {
		r.readCell(cell)
	}
	for _, slot := range p.varyingSlots {
		r.readSlot(slot)
	}
}

// grow makes room for a number of cells, and for their slots, which are never more.
func (r *Row) grow(cells int) {
	r.Raw = append(r.Raw, make([]datatype.Raw, cells-len(r.Raw))...)
	r.states = append(r.states, make([]State, cells-len(r.states))...)
	r.spans = append(r.spans, make([]span, cells-len(r.spans))...)
}

// readSlot finds a slot in this packet and reads its cells, or marks them Short if the packet does not hold it.
func (r *Row) readSlot(i int) {
	slot := &r.Shape.Slots[i]
	place := span{offset: slot.start.distance, bits: slot.Bits}
	if slot.start.after != noSlot {
		if before := r.spans[slot.start.after]; before.bits >= 0 {
			place.offset += before.offset + before.bits
		} else {
			place.offset = absent
		}
	}
	if slot.Size != nil && place.offset >= 0 {
		place.bits = r.sizeOf(slot, place.offset)
	}
	if place.offset < 0 || place.offset+place.bits > 8*len(r.Packet) {
		place.bits = absent
	}
	r.spans[i] = place
	for cell := slot.Cell; cell < slot.Cell+len(slot.Source.Fields); cell++ {
		if place.bits < 0 {
			r.mark(cell, Short)
		} else {
			r.readCell(cell)
		}
	}
}

// sizeOf returns a slot's width in this packet, or absent if it has none that makes sense.
func (r *Row) sizeOf(slot *Slot, offset int) int {
	f := &slot.Source.Fields[0]
	if slot.Size.Parameter == nil {
		return f.Form.Measure(r.Packet, offset)
	}
	operand := cellValue{
		cell:       slot.sizeCell,
		field:      r.Shape.Cells[slot.sizeCell].Field,
		calibrated: slot.Size.Calibrated,
	}
	size := math.Round(slot.Size.Slope*operand.real(r) + slot.Size.Intercept)
	if f.Count > 0 {
		size *= float64(f.Bits) // An array's Size counts its elements.
	}
	possible := size >= 0 && size <= PacketBits // A NaN is neither.
	if !possible || r.State(slot.sizeCell) == Short {
		return absent
	}
	return int(size)
}

// readCell reads and judges a cell's numbers. Texts, bytes and arrays that cannot be invalid stay in the
// packet until they are asked for.
func (r *Row) readCell(cell int) {
	f := r.Shape.Cells[cell].Field
	if !f.Kind.Numeric() {
		return
	}
	if f.Count > 0 && !canBeInvalid(f) {
		return
	}
	for element := range r.Elements(cell) {
		raw := r.Element(cell, element)
		r.Raw[cell] = raw
		if !f.Valid(raw) {
			r.mark(cell, Invalid)
			return
		}
	}
}

func canBeInvalid(f *datatype.Field) bool { return f.Kind == datatype.Float || f.Constrained() }

// mark records a fault. The states are cleared only at a packet's first, so a sound packet never touches them.
func (r *Row) mark(cell int, state State) {
	if !r.Faulty {
		clear(r.states)
		r.Faulty = true
	}
	r.states[cell] = state
	if state == Short {
		r.Short = true
	}
}
