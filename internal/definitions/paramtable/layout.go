package paramtable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// versionKey gives the version in a file of values, unless the layout has a field of that name.
const versionKey = "version"

// Layout is the packed record that a table's body holds.
type Layout struct {
	*adamant.Record
	path   string
	fields map[string]int // by lower-case name
	notice func(string)
}

// LoadLayout reads a record's YAML, with the types beside it and in some other folders.
// notice is told what was assumed, here and in Build.
func LoadLayout(path string, typeFolders []string, notice func(string)) (*Layout, error) {
	var problems, notices textfile.Problems
	reading := dictionary.Reading{TypeFolders: typeFolders, Problems: &problems, Notices: &notices}
	record := adamant.LoadType(path, reading)
	if record != nil {
		record.NeedFixedSize("a table")
	}
	switch {
	case problems.Count() > 0:
		return nil, problems.Err()
	case record == nil:
		return nil, fmt.Errorf("%s holds no record: give --layout a file with `fields`", path)
	case packed.TableHeaderSize+record.Type.Size() > MaxBytes:
		return nil, fmt.Errorf("%s makes a table over the limit of %d bytes: make it smaller", path, MaxBytes)
	}
	for _, line := range notices.Lines() {
		notice(line)
	}
	l := &Layout{Record: record, path: path, fields: map[string]int{}, notice: notice}
	for i, f := range record.Type.Fields {
		l.fields[keyOf(f.Name)] = i
	}
	return l, nil
}

// keyOf folds a field's name.
func keyOf(name string) string { return strings.ToLower(shownName(name)) }

// shownName calls the field of an array type, which has no name or only an index, Value.
func shownName(name string) string {
	if name == "" || name[0] == '[' {
		return "Value" + name
	}
	return name
}

// ownsVersionKey reports whether the layout has a field of that name.
func (l *Layout) ownsVersionKey() bool {
	return slices.ContainsFunc(l.Type.Fields, func(f datatype.Field) bool {
		first, _, _ := strings.Cut(keyOf(f.Name), ".")
		return first == versionKey
	})
}

// body returns what follows a table's header, if the layout fits it.
func (l *Layout) body(table []byte) ([]byte, error) {
	if want := packed.TableHeaderSize + l.Type.Size(); len(table) != want {
		return nil, fmt.Errorf("the table has %d bytes, and %s makes one of %d: check that the layout is the table's",
			len(table), l.path, want)
	}
	return table[packed.TableHeaderSize:], nil
}
