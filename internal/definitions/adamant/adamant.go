// Package adamant reads Adamant's YAML models: lists of extracted products, and
// the records, arrays and enumerations beside them. Nothing is generated.
//
// Start reading at NewReader, and then in products.go. A product's type is found in a library, which is the
// files of one folder, and laid out by a builder. The Ada that those files hold is read by preamble.go
// (declarations), expression.go (numbers) and aggregate.go (default values).
package adamant

import (
	"bytes"
	"cmp"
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

// ReadType reads a type's file, with the files beside it that it needs. The result
// is nil for enumerations, and after mistakes.
func ReadType(root yamlfile.Node, problems *textfile.Problems) *Record {
	path := root.Place().File
	name, _, _ := strings.Cut(filepath.Base(path), ".")
	f := &file{path: path, kind: cmp.Or(kindOf(root), recordFile)}
	types := newLibrary(filepath.Dir(path), problems)
	types.files[strings.ToLower(name)] = f
	types.read(f, root)
	if f.kind == enumsFile {
		return nil
	}
	return types.build(f, name+".T", datatype.BigEndian, root)
}
