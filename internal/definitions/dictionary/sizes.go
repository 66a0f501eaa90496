package dictionary

import (
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// sizeRule is a compiled Size.
type sizeRule struct {
	*Size
	operand cellValue
	lookup  []*criterion // for each of Lookup
}

// compileSize returns nil for nil.
func (c *compiler) compileSize(size *Size, at textfile.Place) *sizeRule {
	if size == nil {
		return nil
	}
	rule := &sizeRule{Size: size}
	if size.Parameter != nil {
		rule.operand = c.compileOperand(size.Operand, at)
	}
	for _, entry := range size.Lookup {
		rule.lookup = append(rule.lookup, c.compileCriterion(entry.When))
	}
	return rule
}

// selfDelimited reports whether it is the size of a Text that says where it ends.
func (rule *sizeRule) selfDelimited() bool {
	return rule.Parameter == nil && !rule.Rest && rule.Lookup == nil
}

// number works the rule out for something that starts at a bit. It is not ok if the packet gives no number,
// or one that no part of it could measure.
func (rule *sizeRule) number(r *Row, start int) (n int, ok bool) {
	packetBits := 8 * len(r.Packet)
	switch {
	case rule.Parameter != nil:
		x := math.Round(rule.Slope*rule.operand.real(r) + rule.Intercept)
		if math.Abs(x) <= float64(packetBits) { // A NaN is not.
			return int(x), true
		}
	case rule.Rest:
		return packetBits - start + int(rule.Intercept), true
	}
	for i, when := range rule.lookup {
		if verdict := when.judge(r); verdict != fails {
			return rule.Lookup[i].Value, verdict == passes
		}
	}
	return 0, false
}

// width returns the bits of a parameter that starts at a bit, or lost if it has no size that makes sense.
func (rule *sizeRule) width(r *Row, p *Parameter, start int) int {
	f := &p.Source.Fields[0]
	if rule.selfDelimited() {
		return f.Form.Measure(r.Packet, start)
	}
	n, ok := rule.number(r, start)
	switch {
	case !ok || n < 0:
		return lost
	case f.Count > 0 && !rule.Bits && !rule.Rest:
		return n * f.Bits
	}
	return n
}

// allows reports whether a parameter may have a width: it is within Most, and no byte of an array is left over.
func (rule *sizeRule) allows(p *Parameter, bits int) bool {
	f := &p.Source.Fields[0]
	ragged := f.Count > 0 && bits%f.Bits >= 8
	return !ragged && (rule.Most == 0 || bits <= rule.Most)
}
