package adamant

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

var fileKeys = map[fileKind][]string{
	recordFile: {"description", "preamble", "with", "fields"},
	arrayFile: slices.Concat([]string{
		"description", "preamble", "with", "type", "format", "length", "byte_image", "skip_validation",
	}, annotationKeys),
	enumsFile: {"description", "preamble", "with", "enums"},
}

// kindOf tells a file's kind by its keys. It is "" for what is not a type.
func kindOf(root yamlfile.Node) fileKind {
	switch {
	case root.Has("fields"):
		return recordFile
	case root.Has("enums"):
		return enumsFile
	case root.Has("length"):
		return arrayFile
	}
	return ""
}

// kindByName tells a file's kind by its name. It is "" for what is not a type.
func kindByName(path string) fileKind {
	if _, kind, _ := splitFileName(filepath.Base(path)); fileKeys[kind] != nil {
		return kind
	}
	return ""
}

// library is the types in one folder and in those of --types. A file is read when a type in it is first named.
type library struct {
	problems *textfile.Problems
	readFile func(path string) (text []byte, ok bool)

	folder        string
	sources       *sources
	configuration *configuration
	files         map[string]*file // by path
	depth         int              // of the types and declarations that are being worked out
	fields        int              // how many have been laid out, in all types
}

// file is one Ada package: a record, an array, some enumerations, or one that was written by hand.
type file struct {
	path  string
	kind  fileKind
	root  yamlfile.Map
	scope *scope

	// unexpanded are the templates that are still in its text. They are mistakes only if the file has others,
	// since a description may hold anything.
	unexpanded []error

	enums    map[string]scalar          // by NAME.E in lower case
	records  map[datatype.Order]*Record // nil for one that has mistakes
	building bool                       // its type is being laid out, so to name it now is a cycle
}

func newLibrary(folder string, reading dictionary.Reading) *library {
	found := findSources(folder, reading.TypeFolders, reading.Problems)
	return &library{
		problems:      reading.Problems,
		readFile:      reading.ReadFile,
		folder:        folder,
		sources:       found,
		configuration: &configuration{reading: reading, sources: found},
		files:         map[string]*file{},
	}
}

// file returns the file of a package that a file in some folder names, or nil if there is none.
func (l *library) file(name, namedFrom string) (*file, error) {
	chosen, found, err := l.sources.choose(name, namedFrom)
	if !found {
		return nil, err
	}
	if f := l.files[chosen.path]; f != nil {
		return f, nil
	}
	return l.read(chosen.path, chosen.kind), nil
}

// read reads a file. If no kind is given, its keys tell it, or else its name, as for an array with no length.
func (l *library) read(path string, kind fileKind) *file {
	f := &file{path: path, kind: kind, records: map[datatype.Order]*Record{}}
	l.files[path] = f
	problemsBefore := l.problems.Count()
	text, ok := l.readFile(path)
	if kind == specificationFile {
		f.scope = l.newSpecification(filepath.Dir(path), string(text))
		return f
	}
	root := yamlfile.Absent(path, l.problems)
	if ok {
		text, f.unexpanded = expandTemplates(path, text, l.configuration.lookUp)
		root = yamlfile.Parse(path, text, l.problems)
	}
	if kind == "" {
		f.kind = cmp.Or(kindOf(root), kindByName(path), recordFile)
	}
	f.root = root.Map(fileKeys[f.kind]...)
	f.scope = l.newScope(filepath.Dir(path), f.root.Get("preamble").Text())
	if f.kind == enumsFile {
		f.enums = readEnums(f.root.Need("enums"))
	}
	if l.problems.Count() > problemsBefore {
		l.blameTemplates(f)
	}
	return f
}

// blameTemplates records what was left unexpanded in a file that has mistakes.
func (l *library) blameTemplates(f *file) {
	for _, err := range f.unexpanded {
		l.problems.Add(err)
	}
}

// holdsPackedType reports whether the file is a record's or an array's.
func (f *file) holdsPackedType() bool { return f.kind == recordFile || f.kind == arrayFile }

// recordNames returns names to suggest, or none once more mistakes would only be counted.
func (l *library) recordNames() (names []string) {
	if l.problems.Full() {
		return nil
	}
	for _, t := range standardRecords() {
		names = append(names, strings.TrimSuffix(t.Name, ".T"))
	}
	slices.Sort(names)
	return append(slices.Sorted(maps.Keys(l.sources.byName)), names...)
}
