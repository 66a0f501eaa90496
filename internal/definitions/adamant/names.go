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

// fullNames returns what a name may stand for outside its own package: itself, and then itself in each used package.
func (s *scope) fullNames(name string) []string {
	names := []string{name}
	for at := s; at != nil; at = at.outer {
		for _, used := range at.used {
			names = append(names, used+"."+name)
		}
	}
	return names
}

// within returns the scope that declares a name, be that s or a package nested in it, and the name there.
func (s *scope) within(name string) (owner *scope, local string) {
	if first, rest, _ := strings.Cut(name, "."); s.nested[strings.ToLower(first)] != nil {
		return s.nested[strings.ToLower(first)].within(rest)
	}
	if s.declarations[strings.ToLower(name)] == nil {
		return nil, ""
	}
	return s, name
}

// packageOf splits a full name into the file of its package, which may be a child as in A.B.Name, and the rest.
// The file is nil if there is none.
func (s *scope) packageOf(fullName string) (f *file, rest string, err error) {
	const maxDots = 8 // Each costs a search.
	if strings.Count(fullName, ".") > maxDots {
		return nil, "", nil
	}
	for dot := strings.LastIndex(fullName, "."); dot > 0; dot = strings.LastIndex(fullName[:dot], ".") {
		f, err = s.library.file(fullName[:dot], s.folder)
		if f != nil || err != nil {
			return f, fullName[dot+1:], err
		}
	}
	return nil, "", nil
}

// owner returns the scope that declares a name, and the name within it. The scope is nil if none does.
func (s *scope) owner(name string) (owner *scope, local string, err error) {
	for at := s; at != nil; at = at.outer {
		if owner, local := at.within(name); owner != nil {
			return owner, local, nil
		}
	}
	for _, fullName := range s.fullNames(name) {
		f, rest, err := s.packageOf(fullName)
		if err != nil {
			return nil, "", err
		}
		if f == nil {
			continue
		}
		if owner, local := f.scope.within(rest); owner != nil {
			return owner, local, nil
		}
	}
	return nil, "", nil
}

// scalar finds a type in a package's declarations, in a file of enumerations, or among the standard ones.
func (s *scope) scalar(name string) (scalar, error) {
	owner, local, err := s.owner(name)
	if err != nil {
		return scalar{}, err
	}
	if owner != nil {
		declared, err := once(owner, owner.scalars, local, func(t tokens) (scalar, error) {
			return owner.declaredType(local, t)
		})
		// Adamant's own types need its configuration and its other packages, and have a built-in form that does not.
		if builtIn, ok := standardScalars()[strings.ToLower(name)]; ok && err != nil && owner.byHand {
			return builtIn, nil
		}
		return declared, err
	}
	for _, fullName := range s.fullNames(name) {
		if f, rest, _ := s.packageOf(fullName); f != nil { // Any error has come from owner.
			if found, ok := f.enums[strings.ToLower(rest)]; ok {
				return found, nil
			}
		}
		if standard, ok := standardScalars()[strings.TrimPrefix(strings.ToLower(fullName), "standard.")]; ok {
			return standard, nil
		}
	}
	return scalar{}, fmt.Errorf("the type %s is not known: %s", name, s.howToDeclare(name))
}

// howToDeclare returns the fix for a type that is not known.
func (s *scope) howToDeclare(name string) string {
	parts := strings.Split(name, ".")
	pkg := strings.ToLower(parts[0])
	if isCompilers(name) {
		return "use a type such as Interfaces.Unsigned_16, or set skip_validation and its format alone is read"
	}
	if len(parts) == 3 {
		return fmt.Sprintf("define the enumeration %s in %s.enums.yaml, %s", parts[1], pkg, whereTypesAre)
	}
	if nearest, ok := phrase.Nearest(name, s.typeNames()); ok {
		return fmt.Sprintf("did you mean %s?", nearest)
	}
	if len(parts) == 2 {
		return fmt.Sprintf("declare it in %s.ads or in the preamble of that package's YAML, %s", pkg, whereTypesAre)
	}
	return "declare it in the preamble, or use a standard type such as Interfaces.Unsigned_16"
}

const whereTypesAre = "beside this file or in a folder that --types gives"

// isCompilers reports whether a name is in the compiler's own library, of which a checkout has no text.
func isCompilers(name string) bool {
	pkg, _, _ := strings.Cut(strings.ToLower(name), ".")
	return pkg == "ada" || pkg == "system" || pkg == "gnat"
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
	return &evaluator{
		valueOf: func(name string) (number, error) { return s.valueOf(name, literals) },
		typeOf:  s.scalar,
	}
}

// valueOf resolves an attribute such as T'Last, one of some literals, or a constant.
func (s *scope) valueOf(name string, literals []datatype.Literal) (number, error) {
	if typeName, attribute, ok := strings.Cut(name, "'"); ok {
		t, err := s.scalar(typeName)
		if err != nil {
			return number{}, err
		}
		if value := t.attribute(attribute); value.Rat != nil {
			return value, nil
		}
	}
	unqualified := name[strings.LastIndex(name, ".")+1:]
	for _, literal := range literals {
		if strings.EqualFold(literal.Name, unqualified) {
			return number{Rat: big.NewRat(literal.First, 1)}, nil
		}
	}
	if variable, ok := strings.CutPrefix(strings.ToLower(name), "configuration."); ok {
		return s.configured(variable)
	}
	owner, local, err := s.owner(name)
	if err != nil {
		return number{}, err
	}
	if owner == nil {
		return s.generatedConstant(name)
	}
	return once(owner, owner.constants, local, func(t tokens) (number, error) {
		return owner.evaluator(nil).whole(t.after(":="))
	})
}

// configured returns a constant of the package that Adamant generates from the project's configuration.
func (s *scope) configured(variable string) (number, error) {
	text, err := s.library.configuration.lookUp(variable)
	if err != nil {
		return number{}, err
	}
	return parseNumber(text)
}

// generatedConstant returns one of the constants that Adamant generates for a packed type.
func (s *scope) generatedConstant(name string) (number, error) {
	unknown := fmt.Errorf("%s is not a known constant or literal", name)
	pkg, constant, _ := strings.Cut(name, ".")
	f, _ := s.library.file(pkg, s.folder) // Any error has come from owner.
	if f == nil || !f.holdsPackedType() {
		return number{}, unknown
	}
	var unit int64 // in bits
	switch strings.ToLower(constant) {
	case "size":
		unit = 1
	case "size_in_bytes", "max_serialized_length", "serialization.serialized_length":
		unit = 8
	default:
		return number{}, unknown
	}
	if f.building {
		return number{}, fmt.Errorf("%s is needed to lay out %s itself", name, pkg)
	}
	record := s.library.build(f, pkg+".T", datatype.BigEndian, f.root.Node)
	if record == nil {
		return number{}, unknown
	}
	return number{Rat: big.NewRat(int64(record.Type.Bits), unit)}, nil
}
