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

// minCells, and two spare rows, keep decoders on different cores from writing to one cache line.
const minCells = 64

// NewDecoder returns a decoder. Many can share the definitions.
func (d *Definitions) NewDecoder() *Decoder {
	most := 0
	for _, roots := range d.roots {
		most = max(most, len(roots))
	}
	decoder := &Decoder{d, make([]Row, most, most+2)}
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

func (r *Row) decode(root *Shape, packet []byte) (defined bool) {
	r.Packet, r.Faulty, r.Short = packet, false, false
	for next := root; next != nil; next = r.child() {
		if next.refused {
			return false
		}
		if r.read(next); len(next.children) == 0 {
			break
		}
	}
	// A packet that ends before the field which would choose its container is short, not unknown.
	return r.Shape.defined || r.Short && r.Shape != root
}

func (r *Row) child() *Shape {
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
	if r.Shape = s; len(r.Raw) < len(s.Cells) {
		r.Raw = append(r.Raw, make([]datatype.Raw, len(s.Cells)-len(r.Raw))...)
		r.states = append(r.states, make([]State, len(s.Cells)-len(r.states))...)
		r.spans = append(r.spans, make([]span, len(s.Cells)-len(r.spans))...)
	}
	p := &s.program
	if len(r.Packet) < p.needs || !p.run(r.Packet, r.Raw[p.firstCell:]) {
		for slot := p.firstSlot; slot < len(s.Slots); slot++ {
			r.readSlot(slot)
		}
		return
	}
	for _, cell := range p.careful {
		r.readCell(cell)
	}
	for _, slot := range p.varying {
		r.readSlot(slot)
	}
}

func (r *Row) readSlot(i int) {
	slot := &r.Shape.Slots[i]
	place := span{slot.distance, slot.Bits}
	if slot.after != fromStart {
		if before := r.spans[slot.after]; before.bits >= 0 {
			place.offset += before.offset + before.bits
		} else {
			place.offset = Varies
		}
	}
	if slot.Size != nil && place.offset >= 0 {
		place.bits = r.sizeOf(slot, place.offset)
	}
	if place.offset < 0 || place.offset+place.bits > 8*len(r.Packet) {
		place.bits = Varies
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

// sizeOf returns a slot's width in this packet, or Varies if it has none that makes sense.
func (r *Row) sizeOf(slot *Slot, offset int) int {
	if slot.Size.Parameter == nil {
		return slot.Source.Fields[0].Form.Measure(r.Packet, offset)
	}
	operand := side{slot.sizeCell, r.Shape.Cells[slot.sizeCell].Field, slot.Size.Calibrated}
	size := math.Round(slot.Size.Slope*operand.real(r) + slot.Size.Intercept)
	if f := &slot.Source.Fields[0]; f.Count > 0 {
		size *= float64(f.Bits)
	}
	if r.State(slot.sizeCell) == Short || math.IsNaN(size) || size < 0 || size > PacketBits {
		return Varies
	}
	return int(size)
}

func (r *Row) readCell(cell int) {
	f := r.Shape.Cells[cell].Field
	if !f.Kind.Numeric() || f.Count > 0 && f.Kind != datatype.Float && !f.Constrained() {
		return
	}
	for element := range r.Elements(cell) {
		if r.Raw[cell] = r.Element(cell, element); !f.Valid(r.Raw[cell]) {
			r.mark(cell, Invalid)
			return
		}
	}
}

func (r *Row) mark(cell int, state State) {
	if !r.Faulty {
		clear(r.states)
	}
	r.states[cell], r.Faulty, r.Short = state, true, r.Short || state == Short
}
