package dictionary

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// scale is what a comparison is made on.
type scale uint8

const (
	integers scale = iota // exactly, never through a float
	reals
	labels
	texts
	octets
)

// test is a compiled Condition.
type test struct {
	all, any []*test

	left, right side // right.field is nil for a constant
	accept      Order
	scale       scale
	integer     datatype.Raw
	real        float64
	text        string
	onAPID      bool
}

type side struct {
	cell       int
	field      *datatype.Field
	calibrated bool
}

func (s side) real(r *Row) float64 {
	if s.calibrated {
		return s.field.Calibrated(r.Raw[s.cell])
	}
	return s.field.Float64(r.Raw[s.cell])
}

func (s side) whole() bool { return s.field.Kind <= datatype.Signed && !s.calibrated }

func (c *compiler) side(operand Operand, s *Shape, condition *Condition) side {
	f := &operand.Parameter.Source.Fields[0]
	return side{c.cellOf(operand, s, condition.Place), f, operand.Calibrated && f.Calibration != nil}
}

func (c *compiler) test(condition *Condition, s *Shape) *test {
	t := &test{accept: condition.Accept}
	for _, part := range condition.All {
		t.all = append(t.all, c.test(part, s))
	}
	for _, part := range condition.Any {
		t.any = append(t.any, c.test(part, s))
	}
	if condition.Left.Parameter == nil {
		return t
	}
	before := c.problems.Count()
	t.left = c.side(condition.Left, s, condition)
	if condition.Right != nil {
		if t.right = c.side(*condition.Right, s, condition); !t.left.field.Kind.Numeric() || !t.right.field.Kind.Numeric() {
			c.problems.Addf(condition.Place, "two parameters can be compared only if both are numbers: compare with a value")
		}
		if !t.left.whole() || t.left.field.Kind != t.right.field.Kind || t.right.calibrated {
			t.scale = reals
		}
		return t
	}
	if !t.setConstant(condition.Value, condition.Left.Calibrated) {
		c.problems.Addf(condition.Place, "%q is not a value of %s: give %s", condition.Value, condition.Left.Parameter.Name, t.left.field.Accepts())
	}
	if c.problems.Count() == before {
		const apidOffset, apidBits = 5, 11
		slot := s.Slots[s.Cells[t.left.cell].Slot]
		t.onAPID = t.scale == integers && t.left.field.Kind == datatype.Unsigned && t.left.field.Order == datatype.BigEndian &&
			slot.Offset == apidOffset && slot.Bits == apidBits
	}
	return t
}

func (t *test) setConstant(text string, byLabel bool) bool {
	f, word := t.left.field, strings.TrimSpace(text)
	switch f.Kind {
	case datatype.Text:
		t.scale, t.text = texts, text
		return true
	case datatype.Bytes:
		content, err := numeral.ParseHex(word)
		t.scale, t.text = octets, string(content)
		return err == nil
	default:
	}
	_, isNumber := numeral.ParseInteger(word)
	for i, literal := range f.Literals {
		named := strings.EqualFold(literal.Name, word) || f.Boolean && strings.EqualFold(word, strconv.FormatBool(i > 0))
		if !named || isNumber && !byLabel {
			continue
		}
		if t.integer = datatype.Raw(literal.First); t.accept == Equal || t.accept == Less|Greater {
			t.scale, t.text = labels, literal.Name
		}
		return true
	}
	n, ok := numeral.ParseInteger(word)
	if least, greatest := f.Extent(); ok && t.left.whole() && n.Cmp(least) >= 0 && n.Cmp(greatest) <= 0 {
		t.integer = datatype.Raw(new(big.Int).And(n, new(big.Int).SetUint64(math.MaxUint64)).Uint64())
		return true
	}
	var err error
	if t.scale = reals; ok {
		t.real, _ = n.Float64()
	} else {
		t.real, err = strconv.ParseFloat(word, 64)
	}
	return err == nil
}

func orderOf[T cmp.Ordered](a, b T) Order { return Less << (cmp.Compare(a, b) + 1) }

// passes is false if a value that it needs is past the end of the packet.
func (t *test) passes(r *Row) bool {
	for _, part := range t.all {
		if !part.passes(r) {
			return false
		}
	}
	for _, part := range t.any {
		if part.passes(r) {
			return true
		}
	}
	if t.left.field == nil {
		return t.any == nil
	}
	return r.State(t.left.cell) != Short && (t.right.field == nil || r.State(t.right.cell) != Short) && t.accept&t.order(r) != 0
}

func (t *test) order(r *Row) Order {
	left, right := r.Raw[t.left.cell], t.integer
	switch t.scale {
	case labels:
		label, _ := t.left.field.Label(left)
		return orderOf(label, t.text)
	case texts:
		return orderOf(t.left.field.Form.Text(r.AppendContent(nil, t.left.cell, 0)), t.text)
	case octets:
		return orderOf(string(r.AppendContent(nil, t.left.cell, 0)), t.text)
	case reals:
		if t.right.field != nil {
			return orderOf(t.left.real(r), t.right.real(r))
		}
		return orderOf(t.left.real(r), t.real)
	default:
	}
	if t.right.field != nil {
		right = r.Raw[t.right.cell]
	}
	if t.left.field.Kind == datatype.Signed {
		return orderOf(int64(left), int64(right))
	}
	return orderOf(left, right)
}

// narrow returns those of some APIDs whose packets could pass the test.
func (t *test) narrow(apids byapid.Set) byapid.Set {
	for _, part := range t.all {
		apids = part.narrow(apids)
	}
	if t.any == nil && !t.onAPID {
		return apids
	}
	var passing byapid.Set
	for _, part := range t.any {
		passing.Join(new(part.narrow(apids)))
	}
	for apid := range apids.All {
		if t.onAPID && t.accept&orderOf(apid, packed.APID(t.integer)) != 0 {
			passing.Add(apid)
		}
	}
	return passing
}
