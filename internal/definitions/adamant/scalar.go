package adamant

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// scalar is an Ada type that a field with a format can have. For an array type it describes the elements.
type scalar struct {
	float, boolean, text bool
	floatBits            int      // 32 or 64 for a standard float, and 0 if it is not known
	least, greatest      *big.Rat // nil for a float with no range
	literals             []datatype.Literal

	isArray bool
	index   *scalar // the range of an array's index; nil if it is not known
}

// arrayOf returns an array type, whose index may be nil.
func arrayOf(element scalar, index *scalar) scalar {
	element.isArray = true
	element.index = index
	return element
}

// attribute returns First or Last, an array's Length, or a float's Small or Large. Its Rat is nil if it is not known.
func (t scalar) attribute(name string) number {
	name = strings.ToLower(name)
	switch {
	case t.isArray && t.index == nil:
	case t.isArray && name == "length":
		length := new(big.Rat).Sub(t.index.greatest, t.index.least)
		return number{Rat: length.Add(length, big.NewRat(1, 1))}
	case t.isArray:
		return t.index.attribute(name)
	case name == "first" && t.least != nil:
		return number{Rat: t.least, isReal: t.float}
	case name == "last" && t.greatest != nil:
		return number{Rat: t.greatest, isReal: t.float}
	default:
		if value, known := floatAttributes[t.floatBits][name]; known {
			return number{Rat: new(big.Rat).SetFloat64(value), isReal: true}
		}
	}
	return number{}
}

// floatAttributes are by the float's width. Small and Large are those of Ada 83's model, which GNAT keeps: with
// a mantissa of B bits, 21 or 51, they are 2**(-4*B - 1) and 2**(4*B) * (1 - 2**(-B)).
var floatAttributes = map[int]map[string]float64{
	32: {"first": -math.MaxFloat32, "last": math.MaxFloat32, "small": 0x1p-85, "large": 0x1p84 - 0x1p63},
	64: {"first": -math.MaxFloat64, "last": math.MaxFloat64, "small": 0x1p-205, "large": 0x1p204 - 0x1p153},
}

func between(least, greatest int64) scalar {
	return scalar{least: big.NewRat(least, 1), greatest: big.NewRat(greatest, 1)}
}

func integer(kind datatype.Kind, bits int) scalar {
	f := datatype.Field{Kind: kind, Bits: bits}
	least, greatest := f.Extent()
	return scalar{least: new(big.Rat).SetInt(least), greatest: new(big.Rat).SetInt(greatest)}
}

// enumeration needs at least one literal, and them sorted.
func enumeration(literals []datatype.Literal) scalar {
	s := between(literals[0].First, literals[len(literals)-1].Last)
	s.literals = literals
	return s
}

func sortLiterals(literals []datatype.Literal) []datatype.Literal {
	slices.SortFunc(literals, func(a, b datatype.Literal) int { return cmp.Compare(a.First, b.First) })
	return literals
}
