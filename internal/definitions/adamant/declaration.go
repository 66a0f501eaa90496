package adamant

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// declaredType works out what follows `type X is` or `subtype X is`.
func (s *scope) declaredType(name string, t tokens) (scalar, error) {
	unusable := func(cause error) error {
		return fmt.Errorf("the declaration of %s cannot be used (%w): "+
			"write it with a plain range, modulus or list of literals", name, cause)
	}
	var declared scalar
	var err error
	switch {
	case t.peek() == "(":
		declared, err = s.enumerationType(name, &t)
	case t.accept("mod"):
		declared, err = s.modularType(&t)
	case t.accept("digits"):
		declared.float = true
		_, err = s.evaluator(nil).sum(&t) // The field's format gives its precision.
	case strings.EqualFold(t.peek(), "range"): // A new integer type is nothing but its range.
	default:
		declared, err = s.derivedType(&t)
		if err != nil {
			return scalar{}, err // It is about the other type, and has its own fix.
		}
	}
	if err != nil {
		return scalar{}, unusable(err)
	}
	if t.accept("range") {
		declared, err = s.constrain(declared, &t)
		if err != nil {
			return scalar{}, unusable(err)
		}
	}
	if len(t) > 0 {
		return scalar{}, unusable(fmt.Errorf("%q is not understood", strings.Join(t, " ")))
	}
	return declared, nil
}

// modularType reads what follows `mod`.
func (s *scope) modularType(t *tokens) (scalar, error) {
	modulus, err := s.evaluator(nil).sum(t)
	if err != nil {
		return scalar{}, err
	}
	return scalar{least: new(big.Rat), greatest: modulus.Sub(modulus, big.NewRat(1, 1))}, nil
}

// derivedType reads `T`, `new T`, `T (BOUNDS)` or `array (BOUNDS) of T`, and returns T.
// An array's bounds are skipped, as the field's format gives its length.
func (s *scope) derivedType(t *tokens) (scalar, error) {
	if t.accept("array") {
		t.group()
		t.accept("of")
	}
	t.accept("new")
	base, err := s.scalar(t.next())
	t.group()
	return base, err
}

// constrain narrows a type by what follows `range`.
func (s *scope) constrain(base scalar, t *tokens) (scalar, error) {
	e := s.evaluator(base.literals)
	least, err := e.sum(t)
	if err != nil {
		return scalar{}, err
	}
	if !t.accept("..") {
		return scalar{}, errors.New("a range needs `..` between its bounds")
	}
	greatest, err := e.sum(t)
	if err != nil {
		return scalar{}, err
	}
	narrowed := base
	narrowed.least, narrowed.greatest = least, greatest
	narrowed.literals = slices.DeleteFunc(slices.Clone(base.literals), func(l datatype.Literal) bool {
		code := big.NewRat(l.First, 1)
		return code.Cmp(least) < 0 || code.Cmp(greatest) > 0
	})
	noLiteralLeft := base.literals != nil && len(narrowed.literals) == 0
	if least.Cmp(greatest) > 0 || noLiteralLeft {
		return scalar{}, errors.New("the range is empty")
	}
	return narrowed, nil
}

// enumerationType reads `(A, B)`, with the codes that a `for X use (A => 1, B => 4)` gives them.
func (s *scope) enumerationType(name string, t *tokens) (scalar, error) {
	names, ok := t.group()
	clause := s.representations[strings.ToLower(name)]
	codes, hasCodes := clause.group()
	if !ok || hasCodes && len(codes) != len(names) {
		return scalar{}, errors.New("its list of literals is incomplete")
	}
	literals := make([]datatype.Literal, len(names))
	for i, literal := range names {
		code := int64(i)
		if hasCodes {
			value, err := s.evaluator(nil).evaluate(codes[i].after("=>"))
			if err != nil {
				return scalar{}, err
			}
			code = value.Num().Int64()
		}
		literals[i] = datatype.Literal{Name: literal.peek(), First: code, Last: code}
	}
	return enumeration(sortLiterals(literals)), nil
}
