package dictionary

import (
	"math"
	"slices"
	"sort"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// cellValue is a compiled Operand.
type cellValue struct {
	cell       int
	field      *datatype.Field
	calibrated bool
	plain      bool // its slot is neither optional nor a list
	unknown    bool // the shape does not hold it
}

// location is one value of a row.
type location struct{ cell, element int }

func (v cellValue) isInteger() bool {
	return !v.calibrated && (v.field.Kind == datatype.Unsigned || v.field.Kind == datatype.Signed)
}

// compileOperand finds the latest cell of the shape in hand that holds an operand.
func (c *compiler) compileOperand(operand Operand, at textfile.Place) cellValue {
	p := operand.Parameter
	f := &p.Source.Fields[0]
	v := cellValue{field: f, calibrated: operand.Calibrated && f.Calibration != nil, unknown: true}
	index, found := c.latest[p]
	if c.owner != nil {
		index, found = c.slotNearOwner(p)
		if c.calibrating && p == c.owner.declared { // A value cannot be calibrated by its own calibrated value.
			v.calibrated = false
		}
	}
	const elsewhere = "a reference to a parameter that the packet does not hold before it"
	switch {
	case !found && c.owner != nil:
		c.fault(at, "a reference to a parameter of another packet", "%s does not hold %s", c.shape.Name, p.Name)
	case !found:
		c.fault(at, elsewhere, "%s does not come earlier in the packet: refer to a parameter that does", p.Name)
		c.missing = append(c.missing, p)
	case f.Count > 0 && (c.owner == nil || p != c.owner.declared):
		c.fault(at, "a reference to an array for a single value",
			"%s is an array, and a single value is needed here: refer to another parameter", p.Name)
	default:
		slot := &c.shape.Slots[index]
		v.cell = slot.Cell
		v.plain = !slot.optional && slot.Source.Fields[0].Count == 0
		v.unknown = false
	}
	return v
}

// slotNearOwner returns a parameter's last slot up to the owner of a Context, or else its first single value behind.
func (c *compiler) slotNearOwner(p *Parameter) (index int, found bool) {
	slots := c.slotsOf[p]
	behind, _ := slices.BinarySearch(slots, c.shape.Cells[c.owner.Cell].Slot+1)
	switch {
	case behind > 0:
		return slots[behind-1], true
	case len(slots) > 0:
		return slots[0], c.shape.Slots[slots[0]].Parameter == p
	}
	return 0, false
}

// locate finds an operand's latest value in a packet. It fails if the packet leaves the parameter out,
// and is undecided if the packet ends too soon.
func (v cellValue) locate(r *Row) (location, verdict) {
	if v.unknown {
		return location{}, undecided
	}
	for index := r.Shape.Cells[v.cell].Slot; index != noSlot; index = r.Shape.Slots[index].earlier {
		cell := r.Shape.Slots[index].Cell
		if r.State(cell) == Short {
			return location{}, undecided
		}
		if !r.Has(cell) {
			continue
		}
		if element := r.latestElement(index); element >= 0 {
			return location{cell, element}, passes
		}
	}
	return location{}, fails
}

// latestElement returns a slot's last element, or -1. While the meaning of a value is looked up, it is the last
// that is not behind that value, so that each turn of a repeat is read in its own context.
func (r *Row) latestElement(index int) int {
	slot := &r.Shape.Slots[index]
	if r.lookup.active {
		subject := r.lookup.subject
		subjectSlot := r.Shape.Cells[subject.cell].Slot
		if subjectSlot == index {
			return subject.element
		}
		if slot.repeated && r.Shape.Slots[subjectSlot].repeated {
			turn, items := r.lists[subjectSlot][subject.element].turn, r.lists[index]
			return sort.Search(len(items), func(i int) bool { return items[i].turn > turn }) - 1
		}
	}
	return r.Elements(slot.Cell) - 1
}

func (v cellValue) realAt(r *Row, at location) float64 {
	if v.calibrated {
		return r.Calibrated(at.cell, at.element)
	}
	return v.field.Float64(r.raw(at.cell, at.element))
}

// real returns an operand's value, or NaN if the packet has none.
func (v cellValue) real(r *Row) float64 {
	if v.plain && !v.calibrated && r.Has(v.cell) {
		return v.field.Float64(r.Raw[v.cell])
	}
	at, found := v.locate(r)
	if found != passes {
		return math.NaN()
	}
	return v.realAt(r, at)
}
