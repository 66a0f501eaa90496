package dictionary

import (
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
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
	unknown     bool // it could not be loaded

	// The constant is in the one of these that suits as.
	integer datatype.Raw
	real    float64
	text    string
}

// compileCriterion compiles a condition on the cells of the shape in hand. A comparison that is at fault is unknown.
func (c *compiler) compileCriterion(condition *Condition) *criterion {
	if onlyWraps := len(condition.All) == 1 && condition.Any == nil; onlyWraps {
		return c.compileCriterion(condition.All[0])
	}
	cr := &criterion{accept: condition.Accept, unknown: condition.Unknown}
	if !c.spend(1, 0) {
		return cr
	}
	for _, part := range condition.All {
		cr.all = append(cr.all, c.compileCriterion(part))
	}
	for _, part := range condition.Any {
		cr.any = append(cr.any, c.compileCriterion(part))
	}
	faultsBefore := len(c.faults)
	switch {
	case condition.Left.Parameter == nil:
	case condition.Right != nil:
		c.compareParameters(cr, condition)
	default:
		c.compareWithConstant(cr, condition)
	}
	if len(c.faults) > faultsBefore {
		return &criterion{unknown: true}
	}
	return cr
}

func (c *compiler) compareParameters(cr *criterion, condition *Condition) {
	cr.left = c.compileOperand(condition.Left, condition.Place)
	cr.right = c.compileOperand(*condition.Right, condition.Place)
	if !cr.left.field.Kind.Numeric() || !cr.right.field.Kind.Numeric() {
		c.fault(condition.Place, "a comparison of two parameters that are not numbers",
			"two parameters can be compared only if both are numbers: compare with a value")
	}
	likeIntegers := cr.left.isInteger() && cr.right.isInteger() && cr.left.field.Kind == cr.right.field.Kind
	if !likeIntegers {
		cr.as = asReals
	}
}

func (c *compiler) compareWithConstant(cr *criterion, condition *Condition) {
	cr.left = c.compileOperand(condition.Left, condition.Place)
	if !cr.setConstant(condition.Value, condition.Left.Calibrated) {
		c.fault(condition.Place, "a comparison with a value that its parameter cannot have",
			"%q is not a value of %s: give %s", condition.Value, condition.Left.Parameter.Name, cr.left.field.Accepts())
	}
}

// comparisons counts the comparisons that are known and those that are not.
func (cr *criterion) comparisons() (known, unknown int) {
	switch {
	case cr.unknown:
		return 0, 1
	case cr.left.field != nil:
		return 1, 0
	}
	for _, part := range slices.Concat(cr.all, cr.any) {
		partKnown, partUnknown := part.comparisons()
		known += partKnown
		unknown += partUnknown
	}
	return known, unknown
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
