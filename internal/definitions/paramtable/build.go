package paramtable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// builder is the state of one Build.
type builder struct {
	*Layout
	body     []byte
	lines    []int // where each field was given; 0 for not yet
	problems textfile.Problems
}

// Build makes a table from a file of raw values. A field that is not given takes
// its default. version, unless nil, replaces the file's. All mistakes are reported at once.
func (l *Layout) Build(valuesPath string, version *float32) ([]byte, error) {
	b := &builder{Layout: l, body: slices.Clone(l.Defaults), lines: make([]int, len(l.Type.Fields))}
	var notices textfile.Problems
	root := yamlfile.Load(valuesPath, &b.problems, &notices)
	for _, line := range notices.Lines() {
		l.notice(line)
	}
	for _, entry := range root.Entries() {
		givesVersion := strings.EqualFold(entry.Key, versionKey) && !l.ownsVersionKey()
		if !givesVersion {
			b.assign(entry.Key, entry.Value)
			continue
		}
		stated, err := ParseVersion(entry.Value.Word())
		entry.Value.Check(err)
		if err == nil && version == nil {
			version = &stated
		}
	}
	if root.IsMap() {
		b.reportMissing(valuesPath)
	}
	if b.problems.Count() > 0 {
		return nil, b.problems.Err()
	}
	if version == nil {
		return nil, fmt.Errorf("the table needs a version: give --version, or add `%s:` to %s", versionKey, valuesPath)
	}
	return Assemble(*version, b.body), nil
}

// reportMissing records a problem for each field that was not given and has no default.
func (b *builder) reportMissing(valuesPath string) {
	for i, f := range b.Type.Fields {
		if b.lines[i] == 0 && !b.HasDefault[i] {
			b.problems.Addf(textfile.Place{File: valuesPath}, "%s has no value and no default: add `%[1]s:` with %s",
				shownName(f.Name), f.Accepts())
		}
	}
}

// assign stores a field's value, or goes into a nested record or an array of them.
func (b *builder) assign(name string, value yamlfile.Node) {
	i, isField := b.fields[keyOf(name)]
	wrapped, isWrapper := b.fields[keyOf(name+".Value")]
	switch {
	case isField:
		b.set(i, value)
	case value.IsMap():
		for _, entry := range value.Entries() {
			b.assign(name+"."+entry.Key, entry.Value)
		}
	case isWrapper: // A record such as Packed_U16 can be given as its one value.
		b.set(wrapped, value)
	case value.IsList() && b.hasPrefix(name+"["):
		for i, item := range value.Items() {
			b.assign(fmt.Sprintf("%s[%d]", name, i), item)
		}
	case b.hasPrefix(name + "."):
		value.Failf("%s is a record: give its fields below it", name)
	default:
		value.Failf("the layout has no field %q: %s", name, phrase.Suggest(name, b.namesToSuggest()))
	}
}

// namesToSuggest returns none once more mistakes would only be counted.
func (b *builder) namesToSuggest() (names []string) {
	if b.problems.Full() {
		return nil
	}
	for _, f := range b.Type.Fields {
		names = append(names, shownName(f.Name))
	}
	return names
}

// hasPrefix reports whether some field's name starts so. It stops looking once more mistakes would only be counted.
func (b *builder) hasPrefix(prefix string) bool {
	if b.problems.Full() {
		return false
	}
	prefix = strings.ToLower(prefix)
	return slices.ContainsFunc(b.Type.Fields, func(f datatype.Field) bool {
		return strings.HasPrefix(keyOf(f.Name), prefix)
	})
}

// set stores the value of field i.
func (b *builder) set(i int, value yamlfile.Node) {
	f := &b.Type.Fields[i]
	if earlier := b.lines[i]; earlier != 0 {
		value.Failf("%s is given twice, first on line %d: remove one", shownName(f.Name), earlier)
	}
	b.lines[i] = value.Place().Line
	if !value.Present() {
		value.Failf("%s has no value: give %s", shownName(f.Name), f.Accepts())
		return
	}
	if !f.Kind.Numeric() && value.IsList() {
		f = f.Octets()
	}
	var texts []string
	problemsBefore := b.problems.Count()
	if f.Count == 0 {
		texts = []string{value.Text()}
	} else {
		for _, item := range value.Items() {
			texts = append(texts, item.Text())
		}
	}
	err := f.Set(b.body, texts)
	if err != nil && b.problems.Count() == problemsBefore {
		value.Failf("%s: %v", shownName(f.Name), err)
	}
}
