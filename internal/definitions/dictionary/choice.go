package dictionary

import (
	"cmp"
	"maps"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// choice is an index of a shape's children. To know that a packet matches only one of them, all must be ruled
// out, and there may be thousands. Most ask for one value of some cell, so they are sorted by that value.
type choice struct {
	shapes []*Shape // to be tried one by one; if nil, the rest is set

	cell     int
	values   []datatype.Raw // ascending
	branches []*choice      // for each value, the children that ask for it
	rest     *choice        // the children that ask for none; may be nil
}

const maxChoiceDepth = 8

// newChoice returns nil for no shapes.
func newChoice(shapes []*Shape, depth int) *choice {
	if len(shapes) == 0 {
		return nil
	}
	cell, found := mostTellingCell(shapes)
	if !found || depth == maxChoiceDepth {
		return &choice{shapes: shapes}
	}
	byValue := map[datatype.Raw][]*Shape{}
	var rest []*Shape
	for _, s := range shapes {
		required := s.when.equalities(nil)
		if i := slices.IndexFunc(required, func(e equality) bool { return e.cell == cell }); i >= 0 {
			byValue[required[i].value] = append(byValue[required[i].value], s)
		} else {
			rest = append(rest, s)
		}
	}
	c := &choice{cell: cell, values: slices.Sorted(maps.Keys(byValue)), rest: newChoice(rest, depth+1)}
	for _, value := range c.values {
		c.branches = append(c.branches, newChoice(byValue[value], depth+1))
	}
	return c
}

// equality is a value that a cell must have.
type equality struct {
	cell  int
	value datatype.Raw
}

// equalities adds those that every packet which passes must meet. cr may be nil.
func (cr *criterion) equalities(to []equality) []equality {
	if cr == nil {
		return to
	}
	if cr.plainInteger() && cr.accept == Equal {
		return append(to, equality{cr.left.cell, cr.integer})
	}
	for _, part := range cr.all {
		to = part.equalities(to)
	}
	return to
}

// mostTellingCell returns the cell of which the shapes ask for the most different values, if that is two or more.
func mostTellingCell(shapes []*Shape) (best int, found bool) {
	seen := map[equality]bool{}
	values := map[int]int{}
	most := 1
	for _, s := range shapes {
		for _, e := range s.when.equalities(nil) {
			if seen[e] {
				continue
			}
			seen[e] = true
			values[e.cell]++
			if values[e.cell] > most {
				best, most = e.cell, values[e.cell]
			}
		}
	}
	return best, most > 1
}

// appendMatches adds the children whose criteria a packet meets, or may meet, in no order.
func (c *choice) appendMatches(to []*Shape, r *Row) []*Shape {
	for ; c != nil; c = c.rest {
		for _, s := range c.shapes {
			if s.admits(r) {
				to = append(to, s)
			}
		}
		if c.shapes != nil {
			break
		}
		if i, found := slices.BinarySearch(c.values, r.Raw[c.cell]); found {
			to = c.branches[i].appendMatches(to, r)
		}
	}
	return to
}

func (s *Shape) admits(r *Row) bool {
	if !s.APIDs.Has(packed.APIDOf(r.Packet)) {
		return false
	}
	if s.when == nil || s.apidDecides {
		return true
	}
	verdict := s.when.judge(r)
	return verdict == passes || verdict == undecided && s.doubtful
}

func byRank(a, b *Shape) int { return cmp.Compare(a.rank, b.rank) }

// narrow returns those of some APIDs whose packets could pass. Only a comparison of the APID itself, or an
// equality on a word that holds it, rules any out.
func (cr *criterion) narrow(s *Shape, apids byapid.Set) byapid.Set {
	for _, part := range cr.all {
		apids = part.narrow(s, apids)
	}
	var passing byapid.Set
	if cr.any != nil {
		for _, part := range cr.any {
			passingPart := part.narrow(s, apids)
			passing.Join(&passingPart)
		}
		return passing
	}
	if !cr.plainInteger() {
		return apids
	}
	slot := &s.Slots[s.Cells[cr.left.cell].Slot]
	below, holds := bitsBelowAPID(slot, cr.left.field)
	switch {
	case holds && cr.accept == Equal:
		if apid := packed.APID(cr.integer>>below) & packed.MaxAPID; apids.Has(apid) {
			passing.Add(apid)
		}
	case holds && slot.Bits == apidBits:
		for apid := range apids.All {
			if cr.accept.includes(orderOf(apid, packed.APID(cr.integer))) {
				passing.Add(apid)
			}
		}
	default:
		return apids
	}
	return passing
}

// onlyOnAPID reports whether the criterion is one comparison of the APID, which narrow leaves nothing more to do.
func (cr *criterion) onlyOnAPID(s *Shape) bool {
	if !cr.plainInteger() {
		return false
	}
	slot := &s.Slots[s.Cells[cr.left.cell].Slot]
	_, holds := bitsBelowAPID(slot, cr.left.field)
	return holds && slot.Bits == apidBits
}

// The APID is known by where it lies, since each mission has its own name for it.
const apidOffset, apidBits = 5, 11

// bitsBelowAPID reports whether a field holds the primary header's APID, and how many of its bits follow that.
func bitsBelowAPID(slot *Slot, f *datatype.Field) (below int, holds bool) {
	below = slot.Offset + slot.Bits - (apidOffset + apidBits)
	covers := slot.fixed() && slot.Bits == f.Bits && slot.Offset <= apidOffset && below >= 0
	return below, covers && f.Kind == datatype.Unsigned && f.Order == datatype.BigEndian && f.DigitBits == 0
}
