package dictionary

import (
	"cmp"
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// verdict is whether a packet meets a criterion. The order lets "all" be a minimum and "any" a maximum.
type verdict uint8

const (
	fails     verdict = iota
	undecided         // the packet ends before a value that is needed, or the criterion is unknown
	passes
)

// judge tries a packet against the criterion. A comparison fails if the packet leaves one of its values out.
func (cr *criterion) judge(r *Row) verdict {
	switch {
	case cr.left.field != nil:
		return cr.compare(r)
	case cr.unknown:
		return undecided
	}
	result := passes
	if cr.any != nil {
		result = fails
	}
	for _, part := range cr.any {
		result = max(result, part.judge(r))
		if result == passes {
			break
		}
	}
	for _, part := range cr.all {
		result = min(result, part.judge(r))
		if result == fails {
			break
		}
	}
	return result
}

func (cr *criterion) compare(r *Row) verdict {
	if cr.plainInteger() && !r.Short && !r.Omits {
		return cr.accept.verdict(cr.orderOfIntegers(r.Raw[cr.left.cell], cr.integer))
	}
	left, found := cr.left.locate(r)
	var right location
	if found == passes && cr.right.field != nil {
		right, found = cr.right.locate(r)
	}
	if found != passes {
		return found
	}
	if cr.as != asReals {
		return cr.accept.verdict(cr.order(r, left, right))
	}
	x, y := cr.left.realAt(r, left), cr.real
	if cr.right.field != nil {
		y = cr.right.realAt(r, right)
	}
	notComputed := cr.left.calibrated && math.IsNaN(x) || cr.right.calibrated && math.IsNaN(y)
	if notComputed {
		return undecided
	}
	return cr.accept.verdict(orderOf(x, y))
}

// plainInteger reports whether it compares an integer constant with a cell that every whole packet has just once.
func (cr *criterion) plainInteger() bool {
	return cr.left.plain && cr.as == asIntegers && cr.right.field == nil
}

// order returns how the left side stands to the right one, unless they are compared as reals.
func (cr *criterion) order(r *Row, left, right location) Order {
	switch {
	case cr.as == asLabels:
		label, _ := cr.left.field.Label(r.raw(left.cell, left.element))
		return orderOf(label, cr.text)
	case cr.as == asTexts:
		return orderOf(cr.left.field.Form.Text(r.AppendContent(nil, left.cell, left.element)), cr.text)
	case cr.as == asBytes:
		return orderOf(string(r.AppendContent(nil, left.cell, left.element)), cr.text)
	case cr.right.field != nil:
		return cr.orderOfIntegers(r.raw(left.cell, left.element), r.raw(right.cell, right.element))
	}
	return cr.orderOfIntegers(r.raw(left.cell, left.element), cr.integer)
}

func (cr *criterion) orderOfIntegers(left, right datatype.Raw) Order {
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

func (o Order) verdict(actual Order) verdict {
	if o.includes(actual) {
		return passes
	}
	return fails
}
