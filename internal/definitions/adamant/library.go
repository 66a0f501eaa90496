package adamant

import (
	"maps"
	"math"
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
	arrayFile:  append([]string{"description", "preamble", "with", "type", "format", "length", "byte_image", "skip_validation"}, annotationKeys...),
	enumsFile:  {"description", "preamble", "with", "enums"},
}

// library is the types in one folder. A file is read when a type in it is first named.
type library struct {
	problems *textfile.Problems
	files    map[string]*file // by lower-case name
	depth    int              // of the types and declarations that are being worked out
	fields   int              // how many have been laid out, in all types
}

type file struct {
	path  string
	kind  fileKind
	root  yamlfile.Map
	scope *scope // nil until it is read

	enums    map[string]scalar
	records  map[datatype.Order]*Record // nil for one that has mistakes
	building bool
}

func newLibrary(folder string, problems *textfile.Problems) *library {
	l := &library{problems: problems, files: map[string]*file{}}
	entries, _ := os.ReadDir(folder) // If it cannot be listed, its types are reported as missing.
	for _, entry := range entries {
		parts := strings.Split(strings.ToLower(entry.Name()), ".")
		if len(parts) == 3 && fileKeys[fileKind(parts[1])] != nil && (parts[2] == "yaml" || parts[2] == "yml") {
			l.files[parts[0]] = &file{path: filepath.Join(folder, entry.Name()), kind: fileKind(parts[1])}
		}
	}
	return l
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
	f.root, f.records = root.Map(fileKeys[f.kind]...), map[datatype.Order]*Record{}
	f.scope = l.newScope(f.root.Get("preamble").Text())
	if f.kind != enumsFile {
		return
	}
	f.enums = map[string]scalar{}
	for _, item := range f.root.Need("enums").Items() {
		enum := item.Map("name", "description", "literals")
		if literals := readLiterals(enum.Need("literals")); len(literals) > 0 {
			f.enums[strings.ToLower(enum.Need("name").Word())+".e"] = enumeration(literals)
		}
	}
}

// readLiterals gives a literal without a value the lowest one that is unused.
func readLiterals(list yamlfile.Node) (literals []datatype.Literal) {
	names, used, open := map[string]bool{}, map[int64]bool{}, []int(nil)
	for i, item := range list.Items() {
		m := item.Map("name", "value", "description")
		name, value := m.Need("name").Word(), int64(m.Get("value").Int(math.MinInt, math.MaxInt))
		if names[strings.ToLower(name)] || m.Get("value").Present() && used[value] {
			item.Failf("the literal %s repeats the name or the value of an earlier one: change it", name)
		}
		if names[strings.ToLower(name)] = true; m.Get("value").Present() {
			used[value] = true
		} else {
			open = append(open, i)
		}
		literals = append(literals, datatype.Literal{Name: name, First: value, Last: value})
	}
	next := int64(0)
	for _, i := range open {
		for used[next] {
			next++
		}
		literals[i].First, literals[i].Last, used[next] = next, next, true
	}
	if list.IsList() && len(literals) == 0 {
		list.Failf("literals is empty: list at least one")
	}
	return sortLiterals(literals)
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
