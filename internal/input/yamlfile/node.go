package yamlfile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// Node is a value in a file, or the absence of one. Asking it for what it is not
// records a problem and gives a zero value; asking an absent one gives only the zero value.
type Node struct {
	node     *yaml.Node
	file     string
	line     int
	key      string // what it is the value of, for messages
	problems *textfile.Problems
}

func (n Node) child(node *yaml.Node) Node {
	n.line = node.Line
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if n.node = node; isNull(node) && node.Value == "" {
		n.node = nil
	}
	return n
}

// Present reports whether there is a value.
func (n Node) Present() bool { return n.node != nil }

// IsList reports whether the value is a list.
func (n Node) IsList() bool { return n.Present() && n.node.Kind == yaml.SequenceNode }

// IsMap reports whether the value has keys.
func (n Node) IsMap() bool { return n.Present() && n.node.Kind == yaml.MappingNode }

// Place returns where the value is.
func (n Node) Place() textfile.Place { return textfile.Place{File: n.file, Line: n.line} }

// Failf records a problem at the value.
func (n Node) Failf(format string, args ...any) { n.problems.Addf(n.Place(), format, args...) }

// Check records err, if any, as a problem with the value, and reports whether there was none.
func (n Node) Check(err error) bool {
	if err != nil {
		n.Failf("%s: %v", n.what(), err)
	}
	return err == nil
}

func (n Node) what() string {
	if n.key == "" {
		return "the file"
	}
	return n.key
}

// Text returns a single value as it was written.
func (n Node) Text() string {
	if n.IsList() || n.IsMap() {
		n.Failf("%s takes a single value: remove the nesting, or put the text in quotes", n.what())
		return ""
	}
	if !n.Present() {
		return ""
	}
	return n.node.Value
}

// Word is Text without surrounding space.
func (n Node) Word() string { return strings.TrimSpace(n.Text()) }

// Int returns a whole number within a range.
func (n Node) Int(least, greatest int) int {
	if !n.Present() {
		return 0
	}
	value, err := numeral.ParseWithin(n.Text(), least, greatest)
	n.Check(err)
	return value
}

// Float returns a finite number.
func (n Node) Float() float64 {
	if whole, ok := numeral.ParseInteger(n.Text()); ok {
		value, _ := whole.Float64()
		return value
	}
	value, err := strconv.ParseFloat(n.Word(), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		n.Failf("%s: %q is not a number: write it like -1.5 or 2e-3", n.what(), n.Word())
		return 0
	}
	return value
}

// Bool returns true or false.
func (n Node) Bool() bool {
	if !n.Present() {
		return false
	}
	value, err := settings.ParseBool(n.Word())
	n.Check(err)
	return value
}

// Items returns the elements of a list.
func (n Node) Items() []Node {
	if !n.IsList() {
		if n.Present() {
			n.Failf("%s takes a list: start each item with a dash", n.what())
		}
		return nil
	}
	items := make([]Node, len(n.node.Content))
	for i, node := range n.node.Content {
		if items[i] = n.child(node); !items[i].Present() {
			items[i].Failf("an item of %s is empty: fill it in, or remove its dash", n.what())
		}
	}
	return items
}

// Entry is one key of a map.
type Entry struct {
	Key   string
	Value Node
}

// Entries returns a map's keys in order, after any that `<<` merges in and that it does not set itself.
func (n Node) Entries() []Entry {
	if !n.IsMap() {
		if n.Present() {
			n.Failf("%s takes keys: write each as `key: value`, with a space after the colon", n.what())
		}
		return nil
	}
	var merged, own []Entry
	lines := make(map[string]int, len(n.node.Content)/2)
	for pair := range slices.Chunk(n.node.Content, 2) {
		key, value := n.child(pair[0]), n.child(pair[1])
		value.key, value.line = strings.TrimFunc(key.Text(), func(r rune) bool { return r == ' ' || r == '\u00A0' }), key.line
		switch folded := fold(value.key); {
		case pair[0].Tag == "!!merge" && value.IsList():
			for _, source := range value.Items() {
				merged = append(merged, source.Entries()...)
			}
		case pair[0].Tag == "!!merge":
			merged = append(merged, value.Entries()...)
		case lines[folded] != 0:
			value.Failf("%s is given twice, first on line %d: remove one", value.key, lines[folded])
		default:
			lines[folded], own = key.line, append(own, Entry{value.key, value})
		}
	}
	merged = slices.DeleteFunc(merged, func(e Entry) bool {
		overridden := lines[fold(e.Key)] != 0
		lines[fold(e.Key)] = e.Value.line
		return overridden
	})
	return append(merged, own...)
}

func fold(key string) string { return strings.ToLower(strings.ReplaceAll(key, "-", "_")) }

// Has reports whether the value is a map with a key. It records nothing.
func (n Node) Has(key string) bool {
	n.problems = new(textfile.Problems)
	return slices.ContainsFunc(n.Entries(), func(e Entry) bool { return fold(e.Key) == key })
}

// Map is a map whose keys are known.
type Map struct {
	Node
	entries []Entry
}

// Map records a problem for each key that is not known. Letter case is ignored, and - is _.
func (n Node) Map(known ...string) Map {
	m := Map{n, n.Entries()}
	for i, entry := range m.entries {
		if m.entries[i].Key = fold(entry.Key); !slices.Contains(known, m.entries[i].Key) {
			entry.Value.Failf("unknown key %q: %s", entry.Key, phrase.Suggest(entry.Key, known))
		}
	}
	return m
}

// Get returns a key's value, which may be absent.
func (m Map) Get(key string) Node {
	for _, entry := range m.entries {
		if entry.Key == key {
			return entry.Value
		}
	}
	return Node{file: m.file, line: m.line, key: key, problems: m.problems}
}

// Need is Get, and records a problem if the value is absent.
func (m Map) Need(key string) Node {
	value := m.Get(key)
	if !value.Present() && m.IsMap() {
		value.Failf("%s is missing: add `%[1]s: ...` to the entry that starts here", key)
	}
	return value
}
