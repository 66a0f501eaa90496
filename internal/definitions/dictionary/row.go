package dictionary

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
)

// State is whether a cell has a value.
type State uint8

// The states.
const (
	Valid   State = iota
	Invalid       // it has one that its type does not allow
	Short         // the packet ends before its parameter does
)

// Row is one packet, decoded.
type Row struct {
	Packet []byte
	Shape  *Shape
	// Raw has the value of each of the shape's cells that is a single number.
	Raw []datatype.Raw

	Faulty bool // some cell is not Valid
	Short  bool // some cell is Short

	states []State
	spans  []span // by slot, for those that vary
}

// span is where a slot lies in one packet, in bits.
type span struct{ offset, bits int }

// absent is the offset or the width of a slot that the packet does not hold.
const absent = -1

// State returns a cell's state.
func (r *Row) State(cell int) State {
	if !r.Faulty {
		return Valid
	}
	return r.states[cell]
}

// HasInvalid reports whether any cell of a slot is Invalid.
func (r *Row) HasInvalid(slot int) bool {
	s := &r.Shape.Slots[slot]
	return r.Faulty && slices.Contains(r.states[s.Cell:s.Cell+len(s.Source.Fields)], Invalid)
}

// Time returns the packet's own time, if it is defined and the packet holds it.
func (r *Row) Time() (timecode.Instant, bool) {
	if r.Shape.Time == nil {
		return timecode.Instant{}, false
	}
	return r.Shape.Time.Read(r.Packet)
}

// The methods below are for cells that are not Short.

func (r *Row) span(slot int) span {
	if s := &r.Shape.Slots[slot]; s.fixed() {
		return span{offset: s.Offset, bits: s.Bits}
	}
	return r.spans[slot]
}

// Elements returns how many values a cell has in this packet.
func (r *Row) Elements(cell int) int {
	c := &r.Shape.Cells[cell]
	if c.Field.Count > 0 && r.Shape.Slots[c.Slot].Size != nil {
		return r.spans[c.Slot].bits / c.Field.Bits
	}
	return c.Field.Elements()
}

// Element returns one value of a numeric cell.
func (r *Row) Element(cell, element int) datatype.Raw {
	c := &r.Shape.Cells[cell]
	return c.Field.ReadAt(r.Packet, r.span(c.Slot).offset+c.Field.Offset+element*c.Field.Bits)
}

// AppendContent adds one value of a Text or Bytes cell to b.
func (r *Row) AppendContent(b []byte, cell, element int) []byte {
	c := &r.Shape.Cells[cell]
	place := r.span(c.Slot)
	bits := c.Field.Bits
	if c.Field.Count == 0 && r.Shape.Slots[c.Slot].Size != nil {
		bits = place.bits
	}
	return datatype.AppendBits(b, r.Packet, place.offset+c.Field.Offset+element*bits, bits)
}

// AppendProduct adds the value of a slot's data product to b.
func (r *Row) AppendProduct(b []byte, slot int) []byte {
	s := &r.Shape.Slots[slot]
	if s.Verbatim {
		place := r.span(slot)
		return datatype.AppendBits(b, r.Packet, place.offset, place.bits)
	}
	f := &s.Product.Fields[0]
	for element := range f.Elements() {
		if !f.Kind.Numeric() {
			b = r.AppendContent(b, s.Cell, element)
			continue
		}
		raw := r.Element(s.Cell, element)
		for shift := f.Bits - 8; shift >= 0; shift -= 8 {
			b = append(b, byte(raw>>shift))
		}
	}
	return b
}
