// Package adamant reads Adamant's YAML models: lists of extracted products, and
// the records, arrays and enumerations beside them. Nothing is generated.
//
// Start reading at NewReader, and then in products.go. A product's type is found in a library, which is the files
// that sources.go chooses, and laid out by a builder. Their Jinja is expanded by template.go. Their Ada is read by
// preamble.go and names.go (packages), declaration.go (types), expression.go (numbers) and aggregate.go (defaults).
package adamant

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// yamlStart matches the ways in which YAML usually begins.
var yamlStart = regexp.MustCompile(`^(?:[ \t\x{A0}]*(?:#.*)?\n)*` + // any blank lines and comments, and then
	`[ \t]*(?:---|%YAML|[{\[]|- |` + // a document's marker, a bracket, an item of a list,
	`["']?[\w-]+["']?[ \t]*:(?:[ \n]|$))`) // or a key

// Recognize knows YAML by how it begins, or by a key that ends a line. It also takes text with no separator
// of a CSV, for which the YAML parser has the more useful complaint.
func Recognize(start []byte) dictionary.Likeness {
	hasKeyLine := bytes.Contains(start, []byte(":\n"))
	hasSeparator := bytes.ContainsAny(start, ",;\t")
	if yamlStart.Match(start) || hasKeyLine || !hasSeparator {
		return dictionary.Likely
	}
	return dictionary.Unlike
}

// NewReader returns a reader of lists of products, which gives a root for each APID in order of first appearance.
// Several lists count as one, so their ids are grouped by APID together.
func NewReader(reading dictionary.Reading) dictionary.Reader {
	l := &lists{Reading: reading, byAPID: map[packed.APID]*dictionary.Root{}, names: map[string]textfile.Place{}}
	return dictionary.EachFile(func(path string, text []byte) []*dictionary.Root {
		known := len(l.roots)
		l.add(yamlfile.Parse(path, text, reading.Problems))
		return slices.Clone(l.roots[known:])
	})
}

// IsType reports whether a file holds a record, an array or enumerations, and not a list of products.
func IsType(root yamlfile.Node) bool { return kindOf(root) != "" }

// IsTypeFile reports whether a file's name is that of a record, an array or enumerations.
func IsTypeFile(path string) bool { return kindByName(path) != "" }

// LoadType reads a type's file, with what it needs from beside it and from reading.TypeFolders. The result is nil
// for enumerations, for an array that has no length, and after mistakes.
func LoadType(path string, reading dictionary.Reading) *Record {
	reading.ReadFile = func(path string) ([]byte, bool) {
		text, err := textfile.ReadTyped(path, yamlfile.MaxBytes, reading.Notices)
		reading.Problems.Add(err)
		return text, err == nil
	}
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	types := newLibrary(filepath.Dir(path), reading)
	f := types.read(path, "")
	types.sources.byName[strings.ToLower(name)] = []source{{path: path, kind: f.kind}}
	if f.kind == enumsFile {
		return nil
	}
	if f.kind == arrayFile && !f.root.Get("length").Present() {
		b := builder{library: types, scope: f.scope}
		b.readMember(f.root)
		return nil
	}
	record := types.build(f, name+".T", datatype.BigEndian, f.root.Node)
	if record != nil && record.variable.Present() {
		reading.Notices.Addf(record.variable.Place(),
			"the length varies, so the type is shown at its greatest, and cannot be a product or a table")
	}
	return record
}
