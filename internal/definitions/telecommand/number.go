package telecommand

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// Number is a float, or an integer that is exact to 64 bits of either sign.
// Make one with Integer, Real or ParseNumber: its zero value is not taken for a whole number.
type Number struct {
	x         float64
	magnitude uint64 // if whole
	negative  bool
	whole     bool
}

// Integer returns n as a Number.
func Integer(n int64) Number {
	if n < 0 {
		return wholeNumber(true, -uint64(n))
	}
	return wholeNumber(false, uint64(n))
}

func wholeNumber(negative bool, magnitude uint64) Number {
	n := Number{x: float64(magnitude), magnitude: magnitude, negative: negative && magnitude != 0, whole: true}
	if n.negative {
		n.x = -n.x
	}
	return n
}

// Real returns x as a Number.
func Real(x float64) Number {
	if size := math.Abs(x); size < 1<<64 && x == math.Trunc(x) {
		return Number{x: x, magnitude: uint64(size), negative: x < 0, whole: true}
	}
	return Number{x: x}
}

// ParseNumber reads a finite number: an integer as numeral.ParseInteger takes one, or a decimal such as -1.5e3.
func ParseNumber(text string) (Number, bool) {
	if n, ok := parseDigits(text); ok {
		return n, true
	}
	x, isDecimal := parseDecimal(text)
	if isDecimal && math.Abs(x) < 1<<53 {
		return Real(x), true
	}
	exact, ok := numeral.ParseInteger(text)
	if !ok {
		// A decimal of this size may have lost digits, so it is never taken for a whole number.
		return Number{x: x}, isDecimal
	}
	x, _ = exact.Float64()
	if exact.BitLen() > 64 {
		return Number{x: x}, true
	}
	negative := exact.Sign() < 0
	return wholeNumber(negative, exact.Abs(exact).Uint64()), true
}

// parseDigits is the quick way for the commonest numbers: an optional minus, and too few digits to overflow.
func parseDigits(text string) (Number, bool) {
	const mostDigits = 19
	digits, negative := strings.CutPrefix(text, "-")
	if hexDigits, isHex := strings.CutPrefix(digits, "0x"); isHex {
		magnitude, err := strconv.ParseUint(hexDigits, 16, 64)
		return wholeNumber(negative, magnitude), err == nil
	}
	if digits == "" || len(digits) > mostDigits {
		return Number{}, false
	}
	var magnitude uint64
	for i := range len(digits) {
		digit := digits[i] - '0'
		if digit > 9 {
			return Number{}, false
		}
		magnitude = 10*magnitude + uint64(digit)
	}
	return wholeNumber(negative, magnitude), true
}

// parseDecimal refuses what else strconv takes: NaN, infinities and floats in hex.
func parseDecimal(text string) (float64, bool) {
	for i := range len(text) {
		c := text[i]
		if (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

// Float64 returns the nearest float.
func (n Number) Float64() float64 { return n.x }

// IsWhole reports whether it is known to be an integer, of at most 64 bits.
func (n Number) IsWhole() bool { return n.whole }

// Compare returns -1, 0 or 1 as n is less than, equal to or greater than m.
func (n Number) Compare(m Number) int {
	switch {
	case n.x < m.x:
		return -1
	case n.x > m.x:
		return 1
	case !n.whole || !m.whole:
		return 0
	case n.negative:
		return cmp.Compare(m.magnitude, n.magnitude)
	}
	return cmp.Compare(n.magnitude, m.magnitude)
}

// String returns the number as ParseNumber reads it.
func (n Number) String() string {
	switch {
	case !n.whole:
		return string(datatype.AppendFloat(nil, n.x, 64))
	case n.negative:
		return "-" + strconv.FormatUint(n.magnitude, 10)
	}
	return strconv.FormatUint(n.magnitude, 10)
}

// raw returns the low 64 bits of a whole number, in two's complement.
func (n Number) raw() datatype.Raw {
	if n.negative {
		return datatype.Raw(-n.magnitude)
	}
	return datatype.Raw(n.magnitude)
}

// Range is a span of numbers.
type Range struct {
	Min, Max                 Number // an infinity where there is no bound
	MinExcluded, MaxExcluded bool
}

// Unbounded returns the range of all numbers.
func Unbounded() Range { return Range{Min: Real(math.Inf(-1)), Max: Real(math.Inf(1))} }

// Extent returns the integers that a field can hold.
func Extent(f *datatype.Field) Range {
	if f.DigitBits != 0 {
		// The top digit may have fewer bits than the others.
		greatest := min(uint64(1)<<(f.Bits%f.DigitBits)-1, 9)
		for range f.Bits / f.DigitBits {
			greatest = 10*greatest + 9
		}
		return Range{Min: Integer(0), Max: wholeNumber(false, greatest)}
	}
	if f.Kind != datatype.Signed {
		return Range{Min: Integer(0), Max: wholeNumber(false, math.MaxUint64>>(64-f.Bits))}
	}
	greatest := uint64(1)<<(f.Bits-1) - 1
	least := greatest
	if f.Sign == datatype.TwosComplement {
		least++
	}
	return Range{Min: wholeNumber(true, least), Max: wholeNumber(false, greatest)}
}

func (r *Range) contains(n Number) bool {
	if r.Min.x < n.x && n.x < r.Max.x {
		return true
	}
	low, high := n.Compare(r.Min), n.Compare(r.Max)
	return (low > 0 || low == 0 && !r.MinExcluded) && (high < 0 || high == 0 && !r.MaxExcluded)
}

// Intersect returns the part of r that is also in other.
func (r *Range) Intersect(other Range) Range {
	both := *r
	if other.Min.Compare(r.Min) > 0 {
		both.Min, both.MinExcluded = other.Min, other.MinExcluded
	}
	if other.Max.Compare(r.Max) < 0 {
		both.Max, both.MaxExcluded = other.Max, other.MaxExcluded
	}
	return both
}

// within reports whether n lies in one of the ranges, or there are none.
func within(ranges []Range, n Number) bool {
	for i := range ranges {
		if ranges[i].contains(n) {
			return true
		}
	}
	return len(ranges) == 0
}
