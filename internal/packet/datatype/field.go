// Package datatype describes packed types at run time, so that bytes can be
// checked, shown and written by field name. Commands, events, data products and
// parameter tables all use it, whether their types are built in or come from a
// user's definitions.
//
// Start with Field, and then Type, which is a list of them. bits.go reads and writes a field's
// bits, text.go and set.go convert it to and from what people type, and builtin.go has Adamant's records.
package datatype

import (
	"math"
	"slices"
	"strconv"
)

// Kind says how a field's bits are read.
type Kind uint8

// The kinds of field. Text and Bytes may be of any width; the others have at most 64 bits.
const (
	Unsigned Kind = iota
	Signed
	Float
	Text
	Bytes
)

// Numeric reports whether values of the kind fit a Raw.
func (k Kind) Numeric() bool { return k <= Float }

// Order is a field's byte order.
type Order uint8

const (
	// BigEndian counts bits from the most significant bit of the first byte.
	BigEndian Order = iota
	// LittleEndian counts bits from the least significant, as Adamant's T_Le does.
	LittleEndian
	// Swapped is placed as BigEndian is, with its bytes reversed.
	Swapped
	// Reversed is placed as BigEndian is, with all its bits reversed: the least significant comes first.
	Reversed
)

// LittleEndianStart returns the offset of a LittleEndian field, given where its most significant bit lies when
// bits are counted as BigEndian counts them.
func LittleEndianStart(mostSignificant, bits int) int { return (mostSignificant ^ 7) - (bits - 1) }

// SignForm is how a Signed field holds a negative number.
type SignForm uint8

// The forms of a negative number.
const (
	TwosComplement SignForm = iota
	OnesComplement
	SignMagnitude
)

// Raw is a numeric value before calibration: an integer extended to 64 bits, or
// the bits of a float at its own width.
type Raw uint64

// Literal names the values First to Last of an enumeration.
type Literal struct {
	Name        string
	First, Last int64
}

// Range bounds an integer, both ends included.
type Range struct{ Min, Max Raw }

// contains measures from Min, so that one unsigned comparison serves signed and unsigned fields alike.
func (r *Range) contains(raw Raw) bool { return raw-r.Min <= r.Max-r.Min }

// Field is one value, or one array of values, within a packed type.
type Field struct {
	Name   string
	Kind   Kind
	Offset int // in bits
	Bits   int // of one element
	Count  int // how many elements an array has; 0 if it is not one
	Order  Order
	Sign   SignForm
	// DigitBits, if not 0, makes an Unsigned field binary-coded decimal, with 4 or 8 bits to a digit.
	DigitBits int
	Form      *TextForm // of a Text; nil for bytes that end at the first zero

	Literals  []Literal // if there are any, other values are invalid; sorted by First
	Open      bool      // a value that has no literal is valid all the same
	States    *States   // labels for what Literals cannot name
	Boolean   bool      // the first literal means false, and any other true
	Range     *Range    // of a valid integer
	Bounds    *Interval // of a valid value, after calibration unless RawBounds
	RawBounds bool
	Unchecked bool // every value counts as valid

	// Number is what an event calls this field when it is invalid. If
	// NumberEach, each element of an array has the next number.
	Number     uint32
	NumberEach bool

	Unit        string
	Calibration *Calibration
	Limits      *Limits
}

// Elements returns how many values the field holds.
func (f *Field) Elements() int { return max(f.Count, 1) }

// Width returns the bits of the whole field.
func (f *Field) Width() int { return f.Bits * f.Elements() }

// ElementName returns the name of element i, which for a single value is the field's.
func (f *Field) ElementName(i int) string {
	if f.Count == 0 {
		return f.Name
	}
	return f.Name + "[" + strconv.Itoa(i) + "]"
}

// Float64 returns raw as a number, before calibration.
func (f *Field) Float64(raw Raw) float64 {
	switch {
	case f.Kind == Unsigned:
		return float64(raw)
	case f.Kind == Signed:
		return float64(int64(raw))
	case f.Bits == 16:
		return halfFloat(uint16(raw))
	case f.Bits == 32:
		return float64(math.Float32frombits(uint32(raw)))
	}
	return math.Float64frombits(uint64(raw))
}

// halfFloat converts IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
func halfFloat(bits uint16) float64 {
	sign := 1.0
	if bits&0x8000 != 0 {
		sign = -1
	}
	exponent := int(bits>>10) & 0x1F
	fraction := float64(bits & 0x3FF)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// Exponent returns the bits that are all set in a NaN or an infinity, or 0 if the field is not a float.
func (f *Field) Exponent() Raw {
	switch {
	case f.Kind != Float:
		return 0
	case f.Bits == 16:
		return 0x1F << 10
	case f.Bits == 32:
		return 0xFF << 23
	}
	return 0x7FF << 52
}

// Label returns the name of an enumeration's value.
func (f *Field) Label(raw Raw) (string, bool) {
	value := int64(raw)
	if f.Kind == Float {
		value = int64(f.Float64(raw))
	}
	i, found := slices.BinarySearchFunc(f.Literals, value, func(l Literal, v int64) int {
		switch {
		case l.Last < v:
			return -1
		case l.First > v:
			return 1
		}
		return 0
	})
	if !found {
		return "", false
	}
	return f.Literals[i].Name, true
}

// Constrained reports whether anything but being a NaN or an infinity can make a value invalid.
func (f *Field) Constrained() bool {
	return !f.Unchecked && (f.Literals != nil && !f.Open || f.Range != nil || f.Bounds != nil)
}

// Valid reports whether raw is a value of the field's type.
func (f *Field) Valid(raw Raw) bool {
	if f.Unchecked {
		return true
	}
	if exponent := f.Exponent(); exponent != 0 && raw&exponent == exponent {
		return false
	}
	if f.Range != nil && !f.Range.contains(raw) {
		return false
	}
	if f.Literals != nil && !f.Open {
		if _, known := f.Label(raw); !known {
			return false
		}
	}
	switch {
	case f.Bounds == nil:
		return true
	case f.RawBounds:
		return f.Bounds.Contains(f.Float64(raw))
	}
	return f.Bounds.Contains(f.Calibrated(raw))
}
