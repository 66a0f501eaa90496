package dictionary

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// placeEntries adds a container's entries to a shape, going on from a position, and returns where they end.
func (c *compiler) placeEntries(s *Shape, container *Container, containerStart, at position, depth int) position {
	for _, entry := range container.Entries {
		switch entry.Anchor {
		case FromPacketStart:
			at = packetStart
		case FromContainerStart:
			at = containerStart
		case AfterPrevious:
		}
		at.distance += entry.Offset

		if entry.Include != nil {
			if !c.spend(1, depth+1, entry.Include) {
				break
			}
			at = c.placeEntries(s, entry.Include, at, at, depth+1)
			continue
		}
		if !c.spend(len(entry.Parameter.Source.Fields), depth, container) {
			break
		}
		at = c.placeParameter(s, entry, at)
	}
	return at
}

// placeParameter adds an entry's slot to a shape, with its cells and its product, and returns where it ends.
func (c *compiler) placeParameter(s *Shape, entry Entry, start position) (end position) {
	p := entry.Parameter
	index := len(s.Slots)
	slot := Slot{Parameter: p, Offset: start.distance, Bits: p.Source.Bits, Cell: len(s.Cells), start: start}
	if start.after != noSlot {
		slot.Offset = Varies
	} else if start.distance < 0 {
		c.problems.Addf(entry.Place, "%s would start before the packet does: correct its location", p.Name)
	}

	end = position{after: start.after, distance: start.distance + slot.Bits}
	if p.Size != nil {
		slot.Bits = Varies
		end = position{after: index}
		if p.Size.Parameter != nil {
			slot.sizeCell = c.cellOf(p.Size.Operand, s, entry.Place)
		}
	}
	if end.distance > PacketBits {
		c.problems.Addf(entry.Place, "%s ends past the longest packet, of %d bytes: correct its offset or size",
			p.Name, packed.MaxSpacePacketSize)
		end.distance = 0 // The entries behind it are not to be blamed too.
	}
	slot.Header = slot.fixed() && slot.Offset+slot.Bits <= HeaderBits

	s.Slots = append(s.Slots, slot)
	s.addCells(index)
	c.addProduct(s, index)
	return end
}

// addCells adds a cell for each field of a slot. A lone field called Value goes by its parameter's name alone.
func (s *Shape) addCells(slot int) {
	p := s.Slots[slot].Parameter
	for i := range p.Source.Fields {
		cell := Cell{Name: p.Name, Field: &p.Source.Fields[i], Slot: slot}
		if len(p.Source.Fields) > 1 || cell.Field.Name != "Value" {
			cell.Name = datatype.JoinNames(p.Name, cell.Field.Name)
		}
		s.Cells = append(s.Cells, cell)
	}
}

// cellOf finds the latest cell of a shape that holds an operand.
func (c *compiler) cellOf(operand Operand, s *Shape, at textfile.Place) int {
	for _, slot := range slices.Backward(s.Slots) {
		if slot.Parameter != operand.Parameter {
			continue
		}
		if s.Cells[slot.Cell].Field.Count > 0 {
			c.problems.Addf(at, "%s is an array, and a single value is needed here: refer to another parameter",
				slot.Name)
		}
		return slot.Cell
	}
	c.problems.Addf(at, "%s does not come earlier in the packet: refer to a parameter that does",
		operand.Parameter.Name)
	return 0
}
