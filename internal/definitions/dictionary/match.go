package dictionary

import (
	"cmp"

	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// passes reports whether a packet meets the criterion. A comparison fails if the packet ends before its values do.
func (cr *criterion) passes(r *Row) bool {
	for _, part := range cr.all {
		if !part.passes(r) {
			return false
		}
	}
	for _, part := range cr.any {
		if part.passes(r) {
			return true
		}
	}
	if cr.left.field == nil {
		return cr.any == nil // All of a list have passed, unless none of one did.
	}
	if r.State(cr.left.cell) == Short {
		return false
	}
	if cr.right.field != nil && r.State(cr.right.cell) == Short {
		return false
	}
	return cr.accept.includes(cr.order(r))
}

// order returns how the left side stands to the right one in a packet.
func (cr *criterion) order(r *Row) Order {
	left := r.Raw[cr.left.cell]
	switch cr.as {
	case asLabels:
		label, _ := cr.left.field.Label(left)
		return orderOf(label, cr.text)
	case asTexts:
		content := r.AppendContent(nil, cr.left.cell, 0)
		return orderOf(cr.left.field.Form.Text(content), cr.text)
	case asBytes:
		return orderOf(string(r.AppendContent(nil, cr.left.cell, 0)), cr.text)
	case asReals:
		if cr.right.field != nil {
			return orderOf(cr.left.real(r), cr.right.real(r))
		}
		return orderOf(cr.left.real(r), cr.real)
	case asIntegers:
	}
	right := cr.integer
	if cr.right.field != nil {
		right = r.Raw[cr.right.cell]
	}
	if cr.left.field.Kind == datatype.Signed {
		return orderOf(int64(left), int64(right))
	}
	return orderOf(left, right)
}

func orderOf[T cmp.Ordered](a, b T) Order {
	switch cmp.Compare(a, b) {
	case -1:
		return Less
	case 0:
		return Equal
	default:
		return Greater
	}
}

func (o Order) includes(other Order) bool { return o&other != 0 }

// narrow returns those of some APIDs whose packets could pass. Only a comparison of the APID itself rules any out.
func (cr *criterion) narrow(apids byapid.Set) byapid.Set {
	for _, part := range cr.all {
		apids = part.narrow(apids)
	}
	if cr.any == nil && !cr.onAPID {
		return apids
	}
	var passing byapid.Set
	for _, part := range cr.any {
		passingPart := part.narrow(apids)
		passing.Join(&passingPart)
	}
	if cr.onAPID {
		for apid := range apids.All {
			if cr.accept.includes(orderOf(apid, packed.APID(cr.integer))) {
				passing.Add(apid)
			}
		}
	}
	return passing
}
