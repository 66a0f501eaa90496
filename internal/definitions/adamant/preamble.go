package adamant

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// scope is the declarations of one file's preamble. Each is worked out when a
// field first needs it, so Ada that no field uses costs nothing.
type scope struct {
	library      *library
	declarations map[string]tokens // what follows the name
	codes        map[string]tokens // the list of a `for X use`
	scalars      map[string]result[scalar]
	constants    map[string]result[*big.Rat]
}

type result[T any] struct {
	value T
	err   error
}

func (l *library) newScope(preamble string) *scope {
	s := &scope{l, map[string]tokens{}, map[string]tokens{}, map[string]result[scalar]{}, map[string]result[*big.Rat]{}}
	for rest := tokenize(preamble); len(rest) > 0; {
		end := slices.Index(rest, ";")
		if end < 0 {
			end = len(rest)
		}
		statement := rest[:end]
		rest = rest[min(end+1, len(rest)):]
		if aspects := slices.IndexFunc(statement, func(t string) bool { return strings.EqualFold(t, "with") }); aspects >= 0 {
			statement = statement[:aspects]
		}
		isFor := statement.accept("for")
		_ = statement.accept("type") || statement.accept("subtype")
		switch name := strings.ToLower(statement.next()); {
		case isFor && statement.accept("use"):
			s.codes[name] = statement
		case statement.accept("is") || statement.accept(":") && statement.accept("constant"):
			s.declarations[name] = statement
		}
	}
	return s
}

// once works a declaration out at most one time, and refuses one that needs itself.
func once[T any](s *scope, cache map[string]result[T], name string, work func(tokens) (T, error)) (T, error) {
	key := strings.ToLower(name)
	if _, known := cache[key]; !known {
		cache[key] = result[T]{err: fmt.Errorf("%s is defined by way of itself, or nests over %d deep: break the chain", name, dictionary.MaxDepth)}
		if s.library.depth++; s.library.depth <= dictionary.MaxDepth {
			value, err := work(s.declarations[key])
			cache[key] = result[T]{value, err}
		}
		s.library.depth--
	}
	return cache[key].value, cache[key].err
}

// owner returns the scope that declares a name, which may be PACKAGE.NAME, or nil.
func (s *scope) owner(name string) (*scope, string) {
	if pkg, local, qualified := strings.Cut(name, "."); qualified {
		if f := s.library.file(pkg); f != nil && f.scope.declarations[strings.ToLower(local)] != nil {
			return f.scope, local
		}
	} else if s.declarations[strings.ToLower(name)] != nil {
		return s, name
	}
	return nil, name
}

func (s *scope) scalar(name string) (scalar, error) {
	if owner, local := s.owner(name); owner != nil {
		return once(owner, owner.scalars, local, func(t tokens) (scalar, error) { return owner.declare(local, t) })
	}
	if found, ok := s.library.enumeration(name); ok {
		return found, nil
	}
	if standard, ok := standardScalars()[strings.TrimPrefix(strings.ToLower(name), "standard.")]; ok {
		return standard, nil
	}
	fix := "declare it in the preamble, or use a standard type such as Interfaces.Unsigned_16"
	if parts := strings.Split(name, "."); len(parts) == 3 {
		fix = fmt.Sprintf("define the enumeration %s in %s.enums.yaml, beside this file", parts[1], strings.ToLower(parts[0]))
	} else if nearest, ok := phrase.Nearest(name, s.typeNames()); ok {
		fix = fmt.Sprintf("did you mean %s?", nearest)
	}
	return scalar{}, fmt.Errorf("the type %s is not known: %s", name, fix)
}

func (s *scope) typeNames() (names []string) {
	if s.library.problems.Full() {
		return nil
	}
	for name := range s.declarations {
		names = append(names, name)
	}
	for name := range standardScalars() {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// declare works out what follows `type X is` or `subtype X is`.
func (s *scope) declare(name string, t tokens) (declared scalar, err error) {
	e := s.evaluator(nil)
	switch {
	case t.peek() == "(":
		declared, err = s.literals(name, &t)
	case t.accept("mod"):
		var modulus *big.Rat
		if modulus, err = e.sum(&t); err == nil {
			declared = scalar{least: new(big.Rat), greatest: modulus.Sub(modulus, big.NewRat(1, 1))}
		}
	case t.accept("digits"):
		declared.float = true
		_, err = e.sum(&t)
	case t.accept("array"):
		t.group()
		t.accept("of")
		fallthrough
	case !strings.EqualFold(t.peek(), "range"):
		t.accept("new")
		if declared, err = s.scalar(t.next()); err != nil {
			return scalar{}, err
		}
		t.group() // An array's bounds; the field's format gives its length.
	}
	if err == nil && t.accept("range") {
		declared, err = s.constrain(declared, &t)
	}
	if err == nil && len(t) > 0 {
		err = fmt.Errorf("%q is not understood", strings.Join(t, " "))
	}
	if err != nil {
		return scalar{}, fmt.Errorf("the declaration of %s cannot be used (%w): write it with a plain range, modulus or list of literals", name, err)
	}
	return declared, nil
}

func (s *scope) constrain(base scalar, t *tokens) (_ scalar, err error) {
	e := s.evaluator(base.literals)
	if base.least, err = e.sum(t); err != nil {
		return base, err
	}
	if !t.accept("..") {
		return base, errors.New("a range needs `..` between its bounds")
	}
	if base.greatest, err = e.sum(t); err != nil {
		return base, err
	}
	if base.literals != nil {
		base.literals = slices.DeleteFunc(slices.Clone(base.literals), func(l datatype.Literal) bool {
			return big.NewRat(l.First, 1).Cmp(base.least) < 0 || big.NewRat(l.First, 1).Cmp(base.greatest) > 0
		})
	}
	if base.least.Cmp(base.greatest) > 0 || base.literals != nil && len(base.literals) == 0 {
		return base, errors.New("the range is empty")
	}
	return base, nil
}

// literals reads `(A, B)`, with the codes that a `for X use (A => 1, B => 4)` gives them.
func (s *scope) literals(name string, t *tokens) (scalar, error) {
	names, ok := t.group()
	codes := s.codes[strings.ToLower(name)]
	values, _ := codes.group()
	if !ok || values != nil && len(values) != len(names) {
		return scalar{}, errors.New("its list of literals is incomplete")
	}
	literals := make([]datatype.Literal, len(names))
	for i, literal := range names {
		code := int64(i)
		if values != nil {
			value, err := s.evaluator(nil).whole(values[i][slices.Index(values[i], "=>")+1:])
			if err != nil {
				return scalar{}, err
			}
			code = value.Num().Int64()
		}
		literals[i] = datatype.Literal{Name: literal.peek(), First: code, Last: code}
	}
	return enumeration(sortLiterals(literals)), nil
}

func sortLiterals(literals []datatype.Literal) []datatype.Literal {
	slices.SortFunc(literals, func(a, b datatype.Literal) int { return cmp.Compare(a.First, b.First) })
	return literals
}

// evaluator resolves constants, T'First and T'Last, and the given literals.
func (s *scope) evaluator(literals []datatype.Literal) *evaluator {
	return &evaluator{name: func(name string) (*big.Rat, error) {
		if of, attribute, ok := strings.Cut(name, "'"); ok {
			t, err := s.scalar(of)
			if bound := map[string]*big.Rat{"first": t.least, "last": t.greatest}[strings.ToLower(attribute)]; bound != nil || err != nil {
				return bound, err
			}
		}
		for _, literal := range literals {
			if strings.EqualFold(literal.Name, name[strings.LastIndex(name, ".")+1:]) {
				return big.NewRat(literal.First, 1), nil
			}
		}
		owner, local := s.owner(name)
		if owner == nil {
			return nil, fmt.Errorf("%s is not a known constant or literal", name)
		}
		return once(owner, owner.constants, local, func(t tokens) (*big.Rat, error) {
			return owner.evaluator(nil).whole(t[slices.Index(t, ":=")+1:])
		})
	}}
}
