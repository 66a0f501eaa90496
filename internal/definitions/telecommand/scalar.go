package telecommand

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// Each of these follows the text that is refused.
var (
	errNotANumber = errors.New("is not a number")
	errNotWhole   = errors.New("is not a whole number")
	errThousands  = errors.New("may be meant as thousands")
	errNoLabel    = errors.New("is not one of its labels")
	errTwoLabels  = errors.New("is two of its labels, but for letter case")
	errTwoValues  = errors.New("is the label of more than one value, so only the number can say which")
	errOutOfRange = errors.New("is out of range")
	errNoRawValue = errors.New("is beyond what its conversion covers")
	errDoesNotFit = errors.New("does not fit its field")
)

func (t *Type) parseNumber(text string, a *account) (datatype.Raw, error) {
	n, err := t.choose(strings.TrimSpace(text), a)
	if err != nil {
		return 0, err
	}
	if t.Whole && !n.whole && n.x != math.Trunc(n.x) {
		return 0, errNotWhole
	}
	if !a.trusting && !within(t.Ranges, n) {
		return 0, errOutOfRange
	}
	return t.toRaw(n, a)
}

// choose returns the number that a text stands for.
func (t *Type) choose(text string, a *account) (Number, error) {
	if t.Labels == nil {
		n, ok := ParseNumber(text)
		switch {
		case !ok:
			return n, errNotANumber
		case t.Whole && strings.HasSuffix(text, ".000"):
			return n, errThousands
		}
		return n, nil
	}
	label, err := t.labelNamed(text)
	if err != nil {
		return Number{}, err
	}
	n, ok := t.valueFor(label, text)
	if !ok {
		return n, errNoLabel
	}
	known := t.review(a, func(l *Label) bool { return l.Value.Compare(n) == 0 })
	if !known && !a.trusting {
		return n, errNoLabel
	}
	return n, nil
}

// valueFor returns the value of a label, or if that is nil, the number that was given in place of one.
func (t *Type) valueFor(label *Label, text string) (Number, bool) {
	switch {
	case label != nil:
		return label.Value, true
	case t.Boolean && strings.EqualFold(text, "false"):
		return Integer(0), true
	case t.Boolean && strings.EqualFold(text, "true"):
		return Integer(1), true
	case t.LabelsOnly:
		return Number{}, false
	}
	return ParseNumber(text)
}

// labelNamed ignores letter case unless that decides. It returns nil if there is no such label.
func (t *Type) labelNamed(name string) (*Label, error) {
	var exact, alike *Label
	exactDiffer, alikeDiffer := false, false
	for i := range t.Labels {
		switch label := &t.Labels[i]; {
		case label.Name == name:
			exactDiffer = exactDiffer || exact.differsFrom(label)
			exact = label
		case exact == nil && strings.EqualFold(label.Name, name):
			alikeDiffer = alikeDiffer || alike.differsFrom(label)
			alike = label
		}
	}
	switch {
	case exactDiffer:
		return nil, errTwoValues
	case exact != nil:
		return exact, nil
	case alikeDiffer:
		return nil, errTwoLabels
	}
	return alike, nil
}

// differsFrom reports whether l, which may be nil, has another value.
func (l *Label) differsFrom(other *Label) bool {
	return l != nil && (l.Value != other.Value || l.Text != other.Text)
}

// review reports whether any label has the chosen value, and records the hazards of all that do.
func (t *Type) review(a *account, chosen func(*Label) bool) (known bool) {
	for i := range t.Labels {
		label := &t.Labels[i]
		if !chosen(label) {
			continue
		}
		known = true
		if label.Hazard != "" {
			a.hazardf("%s=%s: %s", a.name, label.Name, label.Hazard)
		}
	}
	return known
}

// toRaw converts a number that is in range.
func (t *Type) toRaw(n Number, a *account) (datatype.Raw, error) {
	if t.Calibration != nil {
		x := t.convert(n.x)
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return 0, errNoRawValue
		}
		n = Real(x)
	}
	if t.Kind != datatype.Float && !n.whole {
		rounded, err := t.round(n, a)
		if err != nil {
			return 0, err
		}
		n = rounded
	}
	if !a.trusting && !within(t.RawRanges, n) {
		return 0, t.rawRefusal(errOutOfRange, n)
	}
	if t.Kind != datatype.Float {
		return t.fit(n, a)
	}
	raw, finite := t.NearestFloat(n.x)
	if !finite {
		return 0, t.rawRefusal(errDoesNotFit, n)
	}
	if n.x != 0 && t.Float64(raw) == 0 {
		a.notef("%v is too small for a float of %d bits, and is sent as 0", n, t.Bits)
	}
	return raw, nil
}

func (t *Type) rawRefusal(cause error, raw Number) error {
	if t.Calibration == nil {
		return cause
	}
	return fmt.Errorf("is %v when raw, which %w", raw, cause)
}

func (t *Type) round(n Number, a *account) (Number, error) {
	x := math.Trunc(n.x)
	switch {
	case x == n.x && t.Calibration == nil: // It is too large for all its digits to be known.
		return n, errDoesNotFit
	case t.Rounding == Exact:
		return n, t.rawRefusal(errNotWhole, n)
	case t.Rounding == Nearest:
		x = math.Floor(n.x)
		if n.x-x >= 0.5 {
			x++
		}
	}
	rounded := Real(x)
	if !rounded.whole {
		return n, t.rawRefusal(errDoesNotFit, n)
	}
	// The last digits of a conversion, as in 0.3 × 10, are not worth a note.
	if math.Abs(x-n.x) > 1e-9 {
		a.notef("the raw value %.10g is sent as %v", n.x, rounded)
	}
	return rounded, nil
}

// fit returns a whole number as its field holds it.
func (t *Type) fit(n Number, a *account) (datatype.Raw, error) {
	extent := Extent(&t.Field)
	if extent.contains(n) {
		return n.raw(), nil
	}
	spare := 64 - t.Bits
	lowBits := n.raw() << spare >> spare
	if t.Kind == datatype.Signed {
		lowBits = datatype.Raw(int64(n.raw()) << spare >> spare)
	}
	switch {
	case t.Overflow == AllowUnsigned && !n.negative && n.magnitude>>t.Bits == 0:
		return lowBits, nil
	case t.Overflow == Truncate:
		a.notef("%v does not fit, and its low %d bits are sent, which are %s", n, t.Bits, t.AppendRaw(nil, lowBits))
		return lowBits, nil
	case t.Overflow == Saturate:
		limit := extent.Max
		if n.negative {
			limit = extent.Min
		}
		a.notef("%v does not fit, and is clamped to %v", n, limit)
		return limit.raw(), nil
	}
	return 0, t.rawRefusal(errDoesNotFit, n)
}
