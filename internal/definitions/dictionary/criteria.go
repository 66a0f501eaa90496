package dictionary

import (
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// comparedAs is the form in which the two sides of a comparison meet.
type comparedAs uint8

const (
	asIntegers comparedAs = iota // exactly, never through a float
	asReals
	asLabels
	asTexts
	asBytes
)

// criterion is a compiled Condition: all or any of some others, or else one comparison.
type criterion struct {
	all, any []*criterion

	left, right cellValue // right.field is nil for a constant
	accept      Order
	as          comparedAs
	onAPID      bool // it compares the primary header's APID with an integer

	// The constant is in the one of these that suits as.
	integer datatype.Raw
	real    float64
	text    string
}

// cellValue is a compiled Operand.
type cellValue struct {
	cell       int
	field      *datatype.Field
	calibrated bool
}

func (v cellValue) real(r *Row) float64 {
	if v.calibrated {
		return v.field.Calibrated(r.Raw[v.cell])
	}
	return v.field.Float64(r.Raw[v.cell])
}

func (v cellValue) isInteger() bool {
	return !v.calibrated && (v.field.Kind == datatype.Unsigned || v.field.Kind == datatype.Signed)
}

func (c *compiler) compileOperand(operand Operand, s *Shape, at textfile.Place) cellValue {
	f := &operand.Parameter.Source.Fields[0]
	return cellValue{cell: c.cellOf(operand, s, at), field: f, calibrated: operand.Calibrated && f.Calibration != nil}
}

// compileCriterion compiles a condition on the cells of a shape.
func (c *compiler) compileCriterion(condition *Condition, s *Shape) *criterion {
	cr := &criterion{accept: condition.Accept}
	for _, part := range condition.All {
		cr.all = append(cr.all, c.compileCriterion(part, s))
	}
	for _, part := range condition.Any {
		cr.any = append(cr.any, c.compileCriterion(part, s))
	}
	switch {
	case condition.Left.Parameter == nil:
	case condition.Right != nil:
		c.compareParameters(cr, condition, s)
	default:
		c.compareWithConstant(cr, condition, s)
	}
	return cr
}

func (c *compiler) compareParameters(cr *criterion, condition *Condition, s *Shape) {
	cr.left = c.compileOperand(condition.Left, s, condition.Place)
	cr.right = c.compileOperand(*condition.Right, s, condition.Place)
	if !cr.left.field.Kind.Numeric() || !cr.right.field.Kind.Numeric() {
		c.problems.Addf(condition.Place,
			"two parameters can be compared only if both are numbers: compare with a value")
	}
	likeIntegers := cr.left.isInteger() && cr.right.isInteger() && cr.left.field.Kind == cr.right.field.Kind
	if !likeIntegers {
		cr.as = asReals
	}
}

func (c *compiler) compareWithConstant(cr *criterion, condition *Condition, s *Shape) {
	problemsBefore := c.problems.Count()
	cr.left = c.compileOperand(condition.Left, s, condition.Place)
	if !cr.setConstant(condition.Value, condition.Left.Calibrated) {
		c.problems.Addf(condition.Place, "%q is not a value of %s: give %s",
			condition.Value, condition.Left.Parameter.Name, cr.left.field.Accepts())
	}
	if c.problems.Count() == problemsBefore {
		slot := &s.Slots[s.Cells[cr.left.cell].Slot]
		cr.onAPID = cr.as == asIntegers && isAPID(slot, cr.left.field)
	}
}

// isAPID knows the primary header's APID by where it lies, since each mission has its own name for it.
func isAPID(slot *Slot, f *datatype.Field) bool {
	const apidOffset, apidBits = 5, 11
	inPlace := slot.Offset == apidOffset && slot.Bits == apidBits
	return inPlace && f.Kind == datatype.Unsigned && f.Order == datatype.BigEndian
}

// setConstant reads the value that the left side is compared with, and reports whether it suits that side.
// A word such as "1" may be both a label and a number, and preferLabel says which it is then.
func (cr *criterion) setConstant(text string, preferLabel bool) bool {
	word := strings.TrimSpace(text)
	switch cr.left.field.Kind {
	case datatype.Text:
		cr.as = asTexts
		cr.text = text
		return true
	case datatype.Bytes:
		content, err := numeral.ParseHex(word)
		cr.as = asBytes
		cr.text = string(content)
		return err == nil
	default:
	}
	_, isNumber := numeral.ParseInteger(word)
	literal, isLabel := literalNamed(cr.left.field, word)
	if isLabel && (preferLabel || !isNumber) {
		cr.setLiteral(literal)
		return true
	}
	return cr.setNumber(word)
}

// literalNamed finds a label in any letter case. A Boolean also answers to true and false, whatever its labels.
func literalNamed(f *datatype.Field, word string) (datatype.Literal, bool) {
	for i, literal := range f.Literals {
		truth := strconv.FormatBool(i > 0)
		if strings.EqualFold(word, literal.Name) || f.Boolean && strings.EqualFold(word, truth) {
			return literal, true
		}
	}
	return datatype.Literal{}, false
}

// setLiteral tests equality by label, as one label may cover many values, and order by the label's first value.
func (cr *criterion) setLiteral(literal datatype.Literal) {
	const notEqual = Less | Greater
	cr.integer = datatype.Raw(literal.First)
	if cr.accept == Equal || cr.accept == notEqual {
		cr.as = asLabels
		cr.text = literal.Name
	}
}

// setNumber keeps an integer exact if the left side can hold it. Any other number is compared as a float.
func (cr *criterion) setNumber(word string) bool {
	n, isWhole := numeral.ParseInteger(word)
	if !isWhole {
		x, err := strconv.ParseFloat(word, 64)
		cr.as = asReals
		cr.real = x
		return err == nil
	}
	least, greatest := cr.left.field.Extent()
	fits := n.Cmp(least) >= 0 && n.Cmp(greatest) <= 0
	switch {
	case !fits || !cr.left.isInteger():
		cr.as = asReals
		cr.real, _ = n.Float64()
	case n.Sign() < 0:
		cr.integer = datatype.Raw(n.Int64())
	default:
		cr.integer = datatype.Raw(n.Uint64())
	}
	return true
}
