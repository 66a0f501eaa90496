package adamant

import (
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
	library *library

	// These are all by lower-case name.
	declarations    map[string]tokens // what follows `X is` or `X : constant`
	representations map[string]tokens // what follows `for X use`
	scalars         map[string]result[scalar]
	constants       map[string]result[*big.Rat]
}

type result[T any] struct {
	value T
	err   error
}

func (l *library) newScope(preamble string) *scope {
	s := &scope{
		library:         l,
		declarations:    map[string]tokens{},
		representations: map[string]tokens{},
		scalars:         map[string]result[scalar]{},
		constants:       map[string]result[*big.Rat]{},
	}
	for rest := tokenize(preamble); len(rest) > 0; {
		s.index(rest.statement())
	}
	return s
}

// index files a statement under the name that it is about. One of any other form is ignored.
func (s *scope) index(statement tokens) {
	isClause := statement.accept("for")
	if !statement.accept("type") {
		statement.accept("subtype")
	}
	name := strings.ToLower(statement.next())
	switch strings.ToLower(statement.next()) {
	case "use":
		if isClause {
			s.representations[name] = statement
		}
	case "is":
		s.declarations[name] = statement
	case ":":
		if statement.accept("constant") {
			s.declarations[name] = statement
		}
	}
}

// once works a declaration out at most one time, and refuses one that needs itself.
func once[T any](s *scope, cache map[string]result[T], name string, work func(tokens) (T, error)) (T, error) {
	key := strings.ToLower(name)
	if known, ok := cache[key]; ok {
		return known.value, known.err
	}
	// Until the work is done, this is what a declaration that leads back here finds.
	cache[key] = result[T]{err: fmt.Errorf("%s is defined by way of itself, or nests over %d deep: break the chain",
		name, dictionary.MaxDepth)}
	if s.library.depth < dictionary.MaxDepth {
		s.library.depth++
		value, err := work(s.declarations[key])
		s.library.depth--
		cache[key] = result[T]{value: value, err: err}
	}
	return cache[key].value, cache[key].err
}

// owner returns the scope that declares NAME or PACKAGE.NAME, and the name within it. The scope is nil if none does.
func (s *scope) owner(name string) (*scope, string) {
	owner := s
	if pkg, local, qualified := strings.Cut(name, "."); qualified {
		f := s.library.file(pkg)
		if f == nil {
			return nil, ""
		}
		owner, name = f.scope, local
	}
	if owner.declarations[strings.ToLower(name)] == nil {
		return nil, ""
	}
	return owner, name
}

// scalar finds a type in a preamble, in a file of enumerations, or among the standard ones.
func (s *scope) scalar(name string) (scalar, error) {
	if owner, local := s.owner(name); owner != nil {
		return once(owner, owner.scalars, local, func(t tokens) (scalar, error) { return owner.declaredType(local, t) })
	}
	if found, ok := s.library.enumeration(name); ok {
		return found, nil
	}
	if standard, ok := standardScalars()[strings.TrimPrefix(strings.ToLower(name), "standard.")]; ok {
		return standard, nil
	}
	fix := "declare it in the preamble, or use a standard type such as Interfaces.Unsigned_16"
	if parts := strings.Split(name, "."); len(parts) == 3 {
		pkg, enum := strings.ToLower(parts[0]), parts[1]
		fix = fmt.Sprintf("define the enumeration %s in %s.enums.yaml, beside this file", enum, pkg)
	} else if nearest, ok := phrase.Nearest(name, s.typeNames()); ok {
		fix = fmt.Sprintf("did you mean %s?", nearest)
	}
	return scalar{}, fmt.Errorf("the type %s is not known: %s", name, fix)
}

// typeNames returns names to suggest, or none once more mistakes would only be counted.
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

// evaluator returns one that knows the scope's names, and some literals.
func (s *scope) evaluator(literals []datatype.Literal) *evaluator {
	return &evaluator{valueOf: func(name string) (*big.Rat, error) { return s.valueOf(name, literals) }}
}

// valueOf resolves T'First, T'Last, one of some literals, or a constant.
func (s *scope) valueOf(name string, literals []datatype.Literal) (*big.Rat, error) {
	if typeName, attribute, ok := strings.Cut(name, "'"); ok {
		t, err := s.scalar(typeName)
		if err != nil {
			return nil, err
		}
		if bound := t.bound(attribute); bound != nil {
			return bound, nil
		}
	}
	unqualified := name[strings.LastIndex(name, ".")+1:]
	for _, literal := range literals {
		if strings.EqualFold(literal.Name, unqualified) {
			return big.NewRat(literal.First, 1), nil
		}
	}
	owner, local := s.owner(name)
	if owner == nil {
		return nil, fmt.Errorf("%s is not a known constant or literal", name)
	}
	return once(owner, owner.constants, local, func(t tokens) (*big.Rat, error) {
		return owner.evaluator(nil).evaluate(t.after(":="))
	})
}
