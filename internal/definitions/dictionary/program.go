package dictionary

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// wordBytes is how much of a packet one load reads.
const wordBytes = 8

// program decodes the slots that a shape adds to its parent's. Most fields are
// plain numbers at fixed places, and a table of loads reads those.
type program struct {
	firstSlot, firstCell int
	minBytes             int          // of a packet that lets every load, and every fixed slot, be read
	loads                []load       // for each cell from firstCell
	reversals            []adjustment // for little-endian fields, whose shift applies once the word is reversed
	adjustments          []adjustment
	slowCells            []int  // cells of fixed slots that a load cannot read or judge
	steps                []step // for the slots whose place, size or presence depends on the packet
	repeatedSlots        []int
}

// load masks one field out of the word that ends with the field's last byte, or else out of the packet's first word.
type load struct {
	at   uint16 // the word's first byte
	mask uint64
	// The value is a NaN or an infinity if word&exponent == notFinite. For what is not a checked float, exponent
	// is 0 and notFinite is never, so that one test serves all loads.
	exponent, notFinite uint64
}

// never is a value of notFinite that no word gives when it is masked with 0.
const never = 1

// adjustment finishes the load of a field that is signed, or that does not end with its word.
type adjustment struct {
	load, shift uint32
	signBit     uint64 // 0 unless it is signed
}

func newProgram(s *Shape, firstSlot int, steps []step) program {
	p := program{steps: steps, firstSlot: firstSlot, firstCell: len(s.Cells), minBytes: wordBytes}
	if firstSlot < len(s.Slots) {
		p.firstCell = s.Slots[firstSlot].Cell
	}
	p.loads = make([]load, 0, len(s.Cells)-p.firstCell)
	for index := p.firstCell; index < len(s.Cells); index++ {
		cell := &s.Cells[index]
		slot := &s.Slots[cell.Slot]
		if !slot.fixed() {
			p.skipCell()
			if index == slot.Cell && slot.repeated {
				p.repeatedSlots = append(p.repeatedSlots, cell.Slot)
			}
			continue
		}
		p.minBytes = max(p.minBytes, bytesFor(slot.Offset+slot.Bits))
		start := slot.Offset + cell.Field.Offset
		if loadable(cell.Field, start) {
			p.loadCell(cell.Field, start)
		} else {
			p.skipCell()
			p.slowCells = append(p.slowCells, index)
		}
	}
	return p
}

// wordAt returns the first byte of the word from which a field that starts at some bit is loaded.
func wordAt(f *datatype.Field, start int) int { return max(bytesFor(start+f.Bits)-wordBytes, 0) }

// loadable reports whether a load is enough to read a field that starts at some bit, and to judge its value.
func loadable(f *datatype.Field, start int) bool {
	oneNumber := f.Kind.Numeric() && f.Count == 0
	wholeBytes := start%8 == 0 && f.Bits%8 == 0
	plainOrder := f.Order == datatype.BigEndian || f.Order == datatype.LittleEndian && wholeBytes
	plainEncoding := plainOrder && f.Sign == datatype.TwosComplement && f.DigitBits == 0
	withinWord := start >= 8*wordAt(f, start) // Off the byte boundary, a wide field may touch nine bytes.
	return oneNumber && plainEncoding && withinWord && !f.Constrained()
}

// skipCell adds a load that gives 0, which keeps the loads in step with the cells.
func (p *program) skipCell() { p.loads = append(p.loads, load{notFinite: never}) }

// loadCell adds the load of the next cell, and its adjustment if it needs one.
func (p *program) loadCell(f *datatype.Field, start int) {
	at := wordAt(f, start)
	shift := uint32(8*(at+wordBytes) - (start + f.Bits)) // the bits of the word that follow the field
	ones := uint64(math.MaxUint64) >> (64 - f.Bits)
	l := load{at: uint16(at), mask: ones << shift, notFinite: never}
	if f.Kind == datatype.Float && !f.Unchecked {
		exponent := uint64(f.Exponent())
		if f.Order == datatype.LittleEndian {
			exponent = bits.ReverseBytes64(exponent) >> (64 - f.Bits)
		}
		l.exponent = exponent << shift
		l.notFinite = l.exponent
	}
	a := adjustment{load: uint32(len(p.loads)), shift: shift}
	if f.Kind == datatype.Signed {
		a.signBit = 1 << (f.Bits - 1)
	}
	p.loads = append(p.loads, l)
	if f.Order == datatype.LittleEndian {
		a.shift = uint32(start - 8*at) // The bits that precede the field come to follow it.
		p.reversals = append(p.reversals, a)
	} else if a.shift != 0 || a.signBit != 0 {
		p.adjustments = append(p.adjustments, a)
	}
}

// run reads the plain fields of a packet that has p.minBytes. It gives up, with false, at one that is not finite.
func (p *program) run(packet []byte, raw []datatype.Raw) bool {
	loads := p.loads
	raw = raw[:len(loads)] // This spares the loop a bounds check.
	for i := range loads {
		l := &loads[i]
		at := int(l.at)
		word := binary.BigEndian.Uint64(packet[at : at+wordBytes])
		raw[i] = datatype.Raw(word & l.mask)
		if word&l.exponent == l.notFinite {
			return false
		}
	}
	for _, a := range p.adjustments {
		value := uint64(raw[a.load]) >> (a.shift & 63) // The mask spares a check for a shift of 64 or more.
		raw[a.load] = datatype.Raw(extendSign(value, a.signBit))
	}
	for _, a := range p.reversals {
		value := bits.ReverseBytes64(uint64(raw[a.load])) >> (a.shift & 63)
		raw[a.load] = datatype.Raw(extendSign(value, a.signBit))
	}
	return true
}

// extendSign copies a value's sign bit into all the bits above it. With a signBit of 0 it changes nothing.
func extendSign(value, signBit uint64) uint64 { return (value ^ signBit) - signBit }
