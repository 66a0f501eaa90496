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
	case t.accept("delta"):
		return scalar{}, fmt.Errorf("%s is a fixed-point type, which is not supported: "+
			"give the field an integer type, and a calibration", name)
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
	return scalar{least: new(big.Rat), greatest: new(big.Rat).Sub(modulus.Rat, big.NewRat(1, 1))}, nil
}

// derivedType reads `T`, `new T`, `T (INDEX)` or `array (INDEX) of T`.
func (s *scope) derivedType(t *tokens) (scalar, error) {
	if t.accept("array") {
		index := s.arrayIndex(t)
		t.accept("of")
		t.accept("aliased")
		element, err := s.scalar(t.next())
		t.group()
		return arrayOf(element, index), err
	}
	t.accept("new")
	base, err := s.scalar(t.next())
	if opensGroup(t.peek()) {
		base = arrayOf(base, s.arrayIndex(t))
	}
	return base, err
}

// arrayIndex takes an array's index, and returns its range or nil. One that cannot be worked out is no mistake
// by itself, as a field's format gives its length.
func (s *scope) arrayIndex(t *tokens) *scalar {
	dimensions, ok := t.group()
	if !ok {
		return nil
	}
	first := dimensions[0]
	var index scalar
	var err error
	isTypeName := len(first) == 1 && !isRangeAttribute(first[0])
	if isTypeName || len(first) > 1 && strings.EqualFold(first[1], "range") {
		index, err = s.scalar(first.next())
		first.accept("range")
	}
	if err == nil && !isTypeName {
		index, err = s.constrain(index, &first)
	}
	if err != nil || len(first) > 0 || index.least == nil || index.isArray {
		return nil
	}
	return &index
}

const rangeAttribute = "'range"

func isRangeAttribute(token string) bool {
	return strings.HasSuffix(strings.ToLower(token), rangeAttribute)
}

// bounds reads `A .. B` or `T'Range`.
func (e *evaluator) bounds(t *tokens) (least, greatest *big.Rat, err error) {
	if isRangeAttribute(t.peek()) {
		token := t.next()
		typeName := token[:len(token)-len(rangeAttribute)]
		t = &tokens{typeName + "'First", "..", typeName + "'Last"}
	}
	low, err := e.sum(t)
	if err != nil {
		return nil, nil, err
	}
	if !t.accept("..") {
		return nil, nil, errors.New("a range needs `..` between its bounds")
	}
	high, err := e.sum(t)
	return low.Rat, high.Rat, err
}

// constrain narrows a type by what follows `range`.
func (s *scope) constrain(base scalar, t *tokens) (scalar, error) {
	least, greatest, err := s.evaluator(base.literals).bounds(t)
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
			value, err := s.evaluator(nil).whole(codes[i].after("=>"))
			if err != nil {
				return scalar{}, err
			}
			code = value.Num().Int64()
		}
		literals[i] = datatype.Literal{Name: literal.peek(), First: code, Last: code}
	}
	return enumeration(sortLiterals(literals)), nil
}
