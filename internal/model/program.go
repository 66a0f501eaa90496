package model

import (
	"encoding/binary"
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/layout"
)

// program decodes the slots that a shape adds to its parent's. Most fields are
// plain big-endian numbers at fixed places, and a table of loads reads those.
type program struct {
	firstSlot, firstCell int
	needs                int    // bytes of packet that let every fixed slot be read
	loads                []load // for each cell from firstCell
	careful              []int  // cells of fixed slots that a load cannot read or judge
	varying              []int  // slots whose place or size depends on the packet
}

// load reads one field from the 8 bytes at an offset.
type load struct {
	at, shift     uint32
	mask, sign    uint64
	exponent, nan uint64 // the value is not finite if its exponent bits equal nan, which for an integer they never do
}

func newProgram(s *Shape, firstSlot int) program {
	p := program{firstSlot: firstSlot, firstCell: len(s.Cells), needs: 8}
	if firstSlot < len(s.Slots) {
		p.firstCell = s.Slots[firstSlot].Cell
	}
	p.loads = make([]load, 0, len(s.Cells)-p.firstCell)
	for i, cell := range s.Cells[p.firstCell:] {
		slot, f, l := &s.Slots[cell.Slot], cell.Field, load{nan: 1}
		start := slot.Offset + f.Offset
		endByte := (start + f.Bits + 7) / 8
		at := max(endByte-8, 0)
		switch {
		case slot.Offset == Varies || slot.Bits == Varies:
			if p.firstCell+i == slot.Cell {
				p.varying = append(p.varying, cell.Slot)
			}
		case !f.Kind.Numeric() || f.Count > 0 || f.Order != layout.BigEndian || f.Sign != layout.TwosComplement || f.Constrained() || start < 8*at:
			p.careful = append(p.careful, p.firstCell+i)
		default:
			l.at, l.shift, l.mask = uint32(at), uint32(8*(at+8)-start-f.Bits), math.MaxUint64>>(64-f.Bits)
			if f.Kind == layout.Signed {
				l.sign = 1 << (f.Bits - 1)
			} else if f.Kind == layout.Float && !f.Unchecked {
				l.exponent, l.nan = uint64(f.Exponent()), uint64(f.Exponent())
			}
		}
		if p.loads = append(p.loads, l); slot.Offset != Varies && slot.Bits != Varies {
			p.needs = max(p.needs, (slot.Offset+slot.Bits+7)/8)
		}
	}
	return p
}

// run reads the plain fields of a packet that has p.needs bytes, and reports whether all are finite.
func (p *program) run(packet []byte, raw []layout.Raw) (finite bool) {
	finite = true
	raw = raw[:len(p.loads)]
	for i := range p.loads {
		l := &p.loads[i]
		value := binary.BigEndian.Uint64(packet[l.at:]) >> (l.shift & 63) & l.mask
		raw[i] = layout.Raw((value ^ l.sign) - l.sign)
		if value&l.exponent == l.nan {
			finite = false
		}
	}
	return finite
}
