package telecommand

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// maxLeaves bounds the single values in a type, as those of no fixed size count for nothing against MaxBits.
const maxLeaves = MaxBits

// Type says what can be given for a parameter, and which bits that becomes. Parameters may share one.
//
// A number goes through these steps: a label to its value, Ranges, Calibration, Rounding, RawRanges and Overflow.
type Type struct {
	// Field is how a single value is stored. Its Calibration turns the given value into the raw one, which is the
	// other way from telemetry's. Count is that of an array of fixed size. Its name, offset and checks are not used.
	datatype.Field

	Element *Type        // makes it an array
	Members []*Parameter // make it a record

	Labels     []Label // if there are any, only their values are valid
	LabelsOnly bool    // a label's value may not be given in its place

	Whole             bool    // only a whole number may be given
	Ranges, RawRanges []Range // a value must lie in one of each list that is not empty
	Rounding          Rounding
	Overflow          Overflow

	Size        Size
	ASCII       bool // a text may hold nothing else
	Terminated  bool // a text may not fill its buffer, and leave no room for its terminator
	Marked      bool // a text starts with a byte-order mark
	PadsShort   bool // an array of fixed size may be given too few elements, and zeros follow
	Least, Most int  // bound the characters of a text, the bytes or the elements; a Most of 0 is no bound

	Pattern *regexp.Regexp // that a text must match, or nil

	prepared bool
	fault    error
	width    int  // in bits; the least, if it varies
	varies   bool // its width depends on its value
	leaves   int
	slots    []slot // for Members
}

// Label names a value.
type Label struct {
	Name   string
	Value  Number
	Text   string // in place of Value, for a text or for bytes in hex
	Hazard string // why choosing it needs confirmation, or ""
}

// SetLabels gives the type labels. If one reads as another's value, as "1" for 0 may, only labels can be given.
func (t *Type) SetLabels(labels []Label) {
	t.Labels = labels
	t.LabelsOnly = slices.ContainsFunc(labels, func(l Label) bool {
		n, isNumber := ParseNumber(l.Name)
		return isNumber && n.Compare(l.Value) != 0
	})
}

// Rounding says what becomes of a fraction that is to be stored in an integer.
type Rounding uint8

// The roundings.
const (
	Exact      Rounding = iota // it is refused
	Nearest                    // a tie goes up, as in Yamcs
	TowardZero                 // as in COSMOS
)

// Overflow says what becomes of a value that does not fit its field.
type Overflow uint8

// The overflows.
const (
	Refuse        Overflow = iota
	Saturate               // an integer is clamped
	Truncate               // an integer keeps its low bits, and anything longer than its room is cut
	AllowUnsigned          // a signed field also takes the values of an unsigned one of its width
)

// Sizing is how the size of a text, of bytes or of an array is decided.
type Sizing uint8

// The sizings.
const (
	FixedSize Sizing = iota // Bits, or Count
	OwnSize                 // that of the value, with its form's tag or terminator if it has one
	Counted                 // a sibling holds it
)

// Size is the size of a text or of bytes, in bits, or that of an array, in elements.
type Size struct {
	Sizing Sizing
	// A Counted size is Slope times the value of the sibling From, plus Intercept.
	From             string
	Slope, Intercept int
	InBits           bool // an array's Counted size is in bits too
	MaxBits          int  // bounds a text or bytes, with any tag or terminator; 0 is no bound
}

func (t *Type) isRecord() bool { return t.Members != nil }
func (t *Type) isArray() bool  { return t.Element != nil }
func (t *Type) isNumber() bool { return !t.isArray() && !t.isRecord() && t.Kind.Numeric() }

// takesRest reports whether nothing in a packet says where a value ends.
func (t *Type) takesRest() bool {
	delimited := t.Form != nil && (t.Form.TagBytes > 0 || t.Form.Terminator != nil)
	return t.Size.Sizing == OwnSize && !delimited
}

var errTooLarge = errors.New("it is larger than a packet can be")

// prepare works out the type's width and its members' defaults, once, and returns why it cannot be used.
func (t *Type) prepare() error {
	if !t.prepared {
		t.prepared = true
		t.fault = t.measure()
		if t.fault == nil && (t.width > MaxBits || t.leaves > maxLeaves) {
			t.fault = errTooLarge
		}
	}
	return t.fault
}

func (t *Type) measure() error {
	t.varies = t.Size.Sizing != FixedSize
	t.leaves = 1
	switch {
	case t.Size.Sizing == Counted && t.Size.Slope <= 0:
		return fmt.Errorf("its size does not grow with %s", t.Size.From)
	case t.isRecord():
		return t.measureRecord()
	case t.isArray():
		return t.measureArray()
	case t.Kind.Numeric() && (t.Bits < 1 || t.Bits > 64):
		return fmt.Errorf("it is a number of %d bits, and one has 1 to 64", t.Bits)
	case t.Kind == datatype.Float && t.Bits != 16 && t.Bits != 32 && t.Bits != 64:
		return fmt.Errorf("it is a float of %d bits, and one has 16, 32 or 64", t.Bits)
	case t.Kind.Numeric() && t.Order == datatype.Swapped && t.Bits%8 != 0:
		return fmt.Errorf("its bytes are reversed, and %d bits are not whole bytes", t.Bits)
	case t.Kind == datatype.Text && t.Bits%8 != 0:
		return fmt.Errorf("it is a text of %d bits, which are not whole bytes", t.Bits)
	case t.Calibration.Unknown():
		return errors.New("its conversion cannot be computed")
	case !t.varies:
		t.width = t.Bits
	}
	return nil
}

func (t *Type) measureRecord() (err error) {
	t.slots, err = newSlots(t.Members)
	if err != nil {
		return err
	}
	for _, member := range t.Members {
		t.width += member.Type.width
		t.leaves += member.Type.leaves
		t.varies = t.varies || member.Type.varies
	}
	return nil
}

func (t *Type) measureArray() error {
	if err := t.Element.prepare(); err != nil {
		return err
	}
	switch {
	case t.Element.Size.Sizing == Counted || t.Element.takesRest():
		return errors.New("its elements do not have a size of their own")
	case t.Element.width == 0 && !t.Element.varies:
		return errors.New("its elements have no bits")
	case t.Element.varies && (t.Size.InBits || t.PadsShort):
		return errors.New("its size is in bits, and that of its elements varies")
	case t.Count > maxLeaves:
		return errTooLarge
	}
	if !t.varies {
		t.width = t.Count * t.Element.width
	}
	t.leaves = max(t.Count, 1) * t.Element.leaves
	t.varies = t.varies || t.Element.varies
	return nil
}
