package adamant

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// scope is the declarations of one package: a file's preamble, or Ada that was written by hand. Each is worked
// out when a field first needs it, so Ada that no field uses costs nothing.
type scope struct {
	library *library
	folder  string   // of its file
	outer   *scope   // of the package that it is nested in, if any
	used    []string // the packages that its use clauses name
	byHand  bool     // it is a file of Ada, and not a preamble

	// These are all by lower-case name.
	declarations    map[string]tokens // what follows `X is` or `X : constant`
	representations map[string]tokens // what follows `for X use`
	nested          map[string]*scope
	scalars         map[string]result[scalar]
	constants       map[string]result[number]
}

type result[T any] struct {
	value T
	err   error
}

// maxUsed bounds the use clauses of a package that are heeded, since each name may be looked for in all.
const maxUsed = 64

func (l *library) emptyScope(folder string) *scope {
	return &scope{
		library:         l,
		folder:          folder,
		declarations:    map[string]tokens{},
		representations: map[string]tokens{},
		nested:          map[string]*scope{},
		scalars:         map[string]result[scalar]{},
		constants:       map[string]result[number]{},
	}
}

// newScope returns the scope of a preamble.
func (l *library) newScope(folder, preamble string) *scope {
	s := l.emptyScope(folder)
	rest := tokenize(preamble)
	s.indexAll(&rest, "", 0)
	return s
}

// newSpecification returns the scope of the package that a file of Ada declares. Use clauses may come before it.
func (l *library) newSpecification(folder, text string) *scope {
	context := l.newScope(folder, text)
	if len(context.nested) == 1 {
		for _, declared := range context.nested {
			declared.byHand = true
			return declared
		}
	}
	return l.emptyScope(folder)
}

// indexAll takes statements up to the end of the package of some name, or of the text.
func (s *scope) indexAll(rest *tokens, name string, depth int) {
	for len(*rest) > 0 {
		rest.accept("private")
		if inner, opens := rest.packageStart(); opens && depth < dictionary.MaxDepth {
			nested := s.library.emptyScope(s.folder)
			nested.outer = s
			s.nested[strings.ToLower(inner)] = nested
			nested.indexAll(rest, inner, depth+1)
			continue
		}
		statement := rest.statement()
		if !statement.accept("end") {
			s.index(statement)
		} else if depth > 0 && (len(statement) == 0 || statement.accept(name)) {
			return
		}
	}
}

// index files a statement under the name that it is about. One of any other form is ignored.
func (s *scope) index(statement tokens) {
	if statement.accept("use") {
		s.use(statement)
		return
	}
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

// use takes the list of a use clause. `use type T` makes only operators visible.
func (s *scope) use(list tokens) {
	if list.accept("type") || list.accept("all") {
		return
	}
	for _, name := range list {
		if name != "," && len(s.used) < maxUsed && !slices.Contains(s.used, name) {
			s.used = append(s.used, name)
		}
	}
}
