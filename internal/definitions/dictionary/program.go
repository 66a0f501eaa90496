package dictionary

import (
	"encoding/binary"
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// program decodes the slots that a shape adds to its parent's. Most fields are
// plain big-endian numbers at fixed places, and a table of loads reads those.
type program struct {
	firstSlot, firstCell int
	needs                int    // bytes of packet that let every fixed slot be read
	loads                []load // for each cell from firstCell
	adjustments          []adjustment
	careful              []int // cells of fixed slots that a load cannot read or judge
	varying              []int // slots whose place or size depends on the packet
}

// load masks one field out of the 8 bytes that end with it.
type load struct {
	at            uint16
	mask          uint64
	exponent, nan uint64 // the value is not finite if its exponent bits equal nan, which for an integer they never do
}

// adjustment finishes the load of a field that is signed, or that does not end with its 8 bytes.
type adjustment struct {
	load, shift uint32
	sign        uint64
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
		at := max((start+f.Bits+7)/8-8, 0)
		switch {
		case slot.Offset == Varies || slot.Bits == Varies:
			if p.firstCell+i == slot.Cell {
				p.varying = append(p.varying, cell.Slot)
			}
		case !f.Kind.Numeric() || f.Count > 0 || f.Order != datatype.BigEndian || f.Sign != datatype.TwosComplement || f.Constrained() || start < 8*at:
			p.careful = append(p.careful, p.firstCell+i)
		default:
			a := adjustment{load: uint32(i), shift: uint32(8*(at+8) - start - f.Bits)}
			l.at, l.mask = uint16(at), math.MaxUint64>>(64-f.Bits)<<a.shift
			if f.Kind == datatype.Signed {
				a.sign = 1 << (f.Bits - 1)
			} else if f.Kind == datatype.Float && !f.Unchecked {
				l.exponent, l.nan = uint64(f.Exponent())<<a.shift, uint64(f.Exponent())<<a.shift
			}
			if a.shift != 0 || a.sign != 0 {
				p.adjustments = append(p.adjustments, a)
			}
		}
		if p.loads = append(p.loads, l); slot.Offset != Varies && slot.Bits != Varies {
			p.needs = max(p.needs, (slot.Offset+slot.Bits+7)/8)
		}
	}
	return p
}

// run reads the plain fields of a packet that has p.needs bytes. It gives up, with false, at one that is not finite.
func (p *program) run(packet []byte, raw []datatype.Raw) bool {
	loads := p.loads
	raw = raw[:len(loads)]
	for i := range loads {
		l := &loads[i]
		at := int(l.at)
		word := binary.BigEndian.Uint64(packet[at : at+8])
		if raw[i] = datatype.Raw(word & l.mask); word&l.exponent == l.nan {
			return false
		}
	}
	for _, a := range p.adjustments {
		raw[a.load] = datatype.Raw((uint64(raw[a.load])>>(a.shift&63) ^ a.sign) - a.sign)
	}
	return true
}
