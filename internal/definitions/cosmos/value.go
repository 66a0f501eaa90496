package cosmos

import (
	"encoding/hex"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// longestNumber bounds the text of a number, and so the work of converting it.
const longestNumber = 400

var (
	decimalPattern  = regexp.MustCompile(`^[+-]?\d+$`)
	hexPattern      = regexp.MustCompile(`^0[xX][\da-fA-F]+$`)
	realPattern     = regexp.MustCompile(`^[+-]?(?:\d*\.)?\d+(?:[eE][+-]?\d+)?$`)
	constantPattern = regexp.MustCompile(`^(MIN|MAX)_(U?)INT(8|16|32|64)$`)
)

// integer reads a value that is decimal or hexadecimal. A leading zero does not mean octal.
func (w word) integer() (*big.Int, bool) {
	switch {
	case len(w.text) > longestNumber:
	case decimalPattern.MatchString(w.text):
		return new(big.Int).SetString(w.text, 10)
	case hexPattern.MatchString(w.text):
		return new(big.Int).SetString(w.text[2:], 16)
	}
	return nil, false
}

// real reads any number that is finite.
func (w word) real() (float64, bool) {
	if n, ok := w.integer(); ok {
		x, _ := n.Float64()
		return x, !math.IsInf(x, 0)
	}
	x, err := strconv.ParseFloat(w.text, 64)
	return x, err == nil && realPattern.MatchString(w.text)
}

// whole reads an integer, even if it is written as 2.0 or 1e3.
func (w word) whole() (*big.Int, bool) {
	if n, ok := w.integer(); ok {
		return n, true
	}
	x, ok := w.real()
	if !ok || x != math.Trunc(x) {
		return nil, false
	}
	n, _ := big.NewFloat(x).Int(nil)
	return n, true
}

// bound reads MIN or MAX, which are those of an integer field, or a name such as MAX_UINT8.
func (w word) bound(f datatype.Field) (*big.Int, bool) {
	name := w.upper()
	if match := constantPattern.FindStringSubmatch(name); match != nil {
		name = match[1]
		f = datatype.Field{Kind: datatype.Signed}
		f.Bits, _ = strconv.Atoi(match[3])
		if match[2] == "U" {
			f.Kind = datatype.Unsigned
		}
	}
	least, greatest := f.Extent()
	switch name {
	case "MIN":
		return least, true
	case "MAX":
		return greatest, true
	}
	return nil, false
}

// bytes reads the value of a string or a block: 0x4F4B is two bytes, and "0x4F4B" is six.
func (w word) bytes() []byte {
	if w.quoted || !hexPattern.MatchString(w.text) {
		return []byte(w.text)
	}
	digits := w.text[2:]
	content, _ := hex.DecodeString(strings.Repeat("0", len(digits)%2) + digits)
	return content
}

// reals reads the arguments from one on as numbers.
func (s *statement) reals(from int) (values []float64, f *fault) {
	for _, w := range s.arguments[from:] {
		x, ok := w.real()
		if !ok {
			return nil, s.notANumber(w)
		}
		values = append(values, x)
	}
	return values, nil
}

func (s *statement) notANumber(w word) *fault {
	return s.mistake("%q is not a number: write it like 12, 0x1F, -0.5 or 1e9", w.text)
}

// maxBits bounds an offset or a size, well past any packet, so that sums of them cannot overflow.
const maxBits = 1 << 24

// bits reads an offset or a size.
func (s *statement) bits(w word) (int, *fault) {
	digits, negative := strings.CutPrefix(w.text, "-")
	n, ok := word{text: digits}.integer()
	if !ok || n.Sign() < 0 || n.Cmp(big.NewInt(maxBits)) > 0 {
		return 0, s.mistake("%q is not a number of bits: write a whole number that a packet can hold", w.text)
	}
	// Ruby takes an offset or a size with a leading zero for octal, and Python refuses it. Below 8 there is no doubt.
	if decimalPattern.MatchString(digits) && digits[0] == '0' && n.Int64() >= 8 {
		return 0, s.mistake("%q may be octal or decimal: remove the leading zero", w.text)
	}
	if negative {
		n.Neg(n)
	}
	return int(n.Int64()), nil
}

// byteOrder reads BIG_ENDIAN or LITTLE_ENDIAN.
func (w word) byteOrder() (datatype.Order, bool) {
	switch w.upper() {
	case "BIG_ENDIAN":
		return datatype.BigEndian, true
	case "LITTLE_ENDIAN":
		return datatype.LittleEndian, true
	}
	return datatype.BigEndian, false
}

func (s *statement) notAByteOrder(w word) *fault {
	return s.mistake("%q is not a byte order: write BIG_ENDIAN or LITTLE_ENDIAN, "+
		"and put quotes around a description that has spaces", w.text)
}
