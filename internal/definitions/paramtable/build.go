package paramtable

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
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
}

// LoadLayout reads a record's YAML, with the types beside it.
func LoadLayout(path string) (*Layout, error) {
	var problems textfile.Problems
	record := adamant.ReadType(yamlfile.Load(path, &problems), &problems)
	switch {
	case problems.Count() > 0:
		return nil, problems.Err()
	case record == nil:
		return nil, fmt.Errorf("%s holds no record: give --layout a file with `fields`", path)
	case packed.TableHeaderSize+record.Type.Size() > MaxBytes:
		return nil, fmt.Errorf("%s makes a table over the limit of %d bytes: make it smaller", path, MaxBytes)
	}
	l := &Layout{record, path, map[string]int{}}
	for i, f := range record.Type.Fields {
		l.fields[keyOf(f.Name)] = i
	}
	return l, nil
}

// keyOf folds a field's name. The one field of an array type has none, and is called Value.
func keyOf(name string) string { return strings.ToLower(shownName(name)) }

func shownName(name string) string {
	if name == "" || name[0] == '[' {
		return "Value" + name
	}
	return name
}

func (l *Layout) ownsVersionKey() bool {
	return slices.ContainsFunc(l.Type.Fields, func(f datatype.Field) bool {
		first, _, _ := strings.Cut(keyOf(f.Name), ".")
		return first == versionKey
	})
}

// body returns what follows a table's header, if the layout fits it.
func (l *Layout) body(table []byte) ([]byte, error) {
	if want := packed.TableHeaderSize + l.Type.Size(); len(table) != want {
		return nil, fmt.Errorf("the table has %d bytes, and %s makes one of %d: check that the layout is the table's", len(table), l.path, want)
	}
	return table[packed.TableHeaderSize:], nil
}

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
	root := yamlfile.Load(valuesPath, &b.problems)
	for _, entry := range root.Entries() {
		if !strings.EqualFold(entry.Key, versionKey) || l.ownsVersionKey() {
			b.assign(entry.Key, entry.Value)
		} else if stated, err := ParseVersion(entry.Value.Word()); entry.Value.Check(err) && version == nil {
			version = &stated
		}
	}
	for i, f := range l.Type.Fields {
		if root.IsMap() && b.lines[i] == 0 && !l.HasDefault[i] {
			b.problems.Addf(textfile.Place{File: valuesPath}, "%s has no value and no default: add `%[1]s:` with %s", shownName(f.Name), f.Accepts())
		}
	}
	if version == nil && b.problems.Count() == 0 {
		return nil, fmt.Errorf("the table needs a version: give --version, or add `%s:` to %s", versionKey, valuesPath)
	}
	if b.problems.Count() > 0 {
		return nil, b.problems.Err()
	}
	return Assemble(*version, b.body), nil
}

// Assemble puts a header, with the CRC filled in, before a body.
func Assemble(version float32, body []byte) []byte {
	table := append(packed.TableHeader{Version: version}.Append(nil), body...)
	packed.U16(packed.TableCRC(table)).Append(table[:0])
	return table
}

// ParseVersion reads a version, which a table holds as a 32-bit float.
func ParseVersion(text string) (float32, error) {
	raw, err := (&datatype.Field{Kind: datatype.Float, Bits: 32}).Parse(text)
	return math.Float32frombits(uint32(raw)), err
}

// assign stores a field's value, or goes into a nested record or an array of them.
func (b *builder) assign(name string, value yamlfile.Node) {
	i, isField := b.fields[keyOf(name)]
	only, wraps := b.fields[keyOf(name+".Value")]
	switch {
	case isField:
		b.set(i, value)
	case value.IsMap():
		for _, entry := range value.Entries() {
			b.assign(name+"."+entry.Key, entry.Value)
		}
	case wraps: // A record such as Packed_U16 can be given as its one value.
		b.set(only, value)
	case value.IsList() && b.hasPrefix(name+"["):
		for i, item := range value.Items() {
			b.assign(fmt.Sprintf("%s[%d]", name, i), item)
		}
	case b.hasPrefix(name + "."):
		value.Failf("%s is a record: give its fields below it", name)
	default:
		var names []string
		for i := 0; i < len(b.Type.Fields) && !b.problems.Full(); i++ {
			names = append(names, shownName(b.Type.Fields[i].Name))
		}
		value.Failf("the layout has no field %q: %s", name, phrase.Suggest(name, names))
	}
}

func (b *builder) hasPrefix(prefix string) bool {
	prefix = strings.ToLower(prefix)
	return !b.problems.Full() && slices.ContainsFunc(b.Type.Fields, func(f datatype.Field) bool { return strings.HasPrefix(keyOf(f.Name), prefix) })
}

func (b *builder) set(i int, value yamlfile.Node) {
	f, line := &b.Type.Fields[i], b.lines[i]
	if b.lines[i] = value.Place().Line; line != 0 {
		value.Failf("%s is given twice, first on line %d: remove one", shownName(f.Name), line)
	}
	if !value.Present() {
		value.Failf("%s has no value: give %s", shownName(f.Name), f.Accepts())
		return
	}
	if !f.Kind.Numeric() && value.IsList() {
		f = f.Octets()
	}
	var texts []string
	before := b.problems.Count()
	if f.Count == 0 {
		texts = []string{value.Text()}
	} else {
		for _, item := range value.Items() {
			texts = append(texts, item.Text())
		}
	}
	if err := f.Set(b.body, texts); err != nil && b.problems.Count() == before {
		value.Failf("%s: %v", shownName(f.Name), err)
	}
}
