package adamant

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// scalar is an Ada type that a field with a format can have. For an array type it describes the elements.
type scalar struct {
	float, boolean, text bool
	least, greatest      *big.Rat // nil for a float with no range
	literals             []datatype.Literal
}

// bound returns the attribute First or Last. It is nil for any other, and if the type has no range.
func (t scalar) bound(attribute string) *big.Rat {
	switch strings.ToLower(attribute) {
	case "first":
		return t.least
	case "last":
		return t.greatest
	}
	return nil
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
