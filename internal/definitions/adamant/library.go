package adamant

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// fileKind is what a type's file holds, as its name says: NAME.KIND.yaml.
type fileKind string

const (
	recordFile fileKind = "record"
	arrayFile  fileKind = "array"
	enumsFile  fileKind = "enums"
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

// library is the types in one folder. A file is read when a type in it is first named.
type library struct {
	problems *textfile.Problems
	files    map[string]*file // by lower-case name
	depth    int              // of the types and declarations that are being worked out
	fields   int              // how many have been laid out, in all types
}

// file is one Ada package: a record, an array or some enumerations.
type file struct {
	path  string
	kind  fileKind
	root  yamlfile.Map
	scope *scope // nil until it is read

	enums    map[string]scalar          // by NAME.E in lower case
	records  map[datatype.Order]*Record // nil for one that has mistakes
	building bool                       // its type is being laid out, so to name it now is a cycle
}

func newLibrary(folder string, problems *textfile.Problems) *library {
	l := &library{problems: problems, files: map[string]*file{}}
	entries, _ := os.ReadDir(folder) // If it cannot be listed, its types are reported as missing.
	for _, entry := range entries {
		if name, kind, ok := splitFileName(entry.Name()); ok {
			l.files[name] = &file{path: filepath.Join(folder, entry.Name()), kind: kind}
		}
	}
	return l
}

// splitFileName takes NAME.KIND.yaml apart, in lower case.
func splitFileName(fileName string) (name string, kind fileKind, ok bool) {
	parts := strings.Split(strings.ToLower(fileName), ".")
	if len(parts) != 3 {
		return "", "", false
	}
	kind = fileKind(parts[1])
	isYAML := parts[2] == "yaml" || parts[2] == "yml"
	return parts[0], kind, isYAML && fileKeys[kind] != nil
}

// file returns the file of a package, or nil if there is none.
func (l *library) file(name string) *file {
	f := l.files[strings.ToLower(name)]
	if f != nil && f.scope == nil {
		l.read(f, yamlfile.Load(f.path, l.problems))
	}
	return f
}

func (l *library) read(f *file, root yamlfile.Node) {
	f.root = root.Map(fileKeys[f.kind]...)
	f.records = map[datatype.Order]*Record{}
	f.scope = l.newScope(f.root.Get("preamble").Text())
	if f.kind == enumsFile {
		f.enums = readEnums(f.root.Need("enums"))
	}
}

// enumeration finds PACKAGE.NAME.E.
func (l *library) enumeration(name string) (scalar, bool) {
	pkg, local, _ := strings.Cut(strings.ToLower(name), ".")
	if f := l.file(pkg); f != nil {
		found, ok := f.enums[local]
		return found, ok
	}
	return scalar{}, false
}

// recordNames returns names to suggest, or none once more mistakes would only be counted.
func (l *library) recordNames() (names []string) {
	if l.problems.Full() {
		return nil
	}
	for _, t := range standardRecords() {
		names = append(names, strings.TrimSuffix(t.Name, ".T"))
	}
	slices.Sort(names)
	return append(slices.Sorted(maps.Keys(l.files)), names...)
}
