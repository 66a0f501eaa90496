package yamlfile

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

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
	var previousValue *yaml.Node
	for pair := range slices.Chunk(n.node.Content, 2) {
		key, value := n.child(pair[0]), n.child(pair[1])
		value.key = strings.Trim(key.Text(), " "+noBreakSpace)
		value.line = key.line
		folded := fold(value.key)
		switch {
		case pair[0].Tag == "!!merge":
			merged = append(merged, value.entriesToMerge()...)
		case isFractionAsKey(previousValue, pair[0], pair[1]):
			key.Failf("%s,%s has a comma, which ends a value here: write %[1]s.%[2]s", previousValue.Value, value.key)
		case lines[folded] != 0:
			value.Failf("%s is given twice, first on line %d: remove one", value.key, lines[folded])
		default:
			lines[folded] = key.line
			own = append(own, Entry{Key: value.key, Value: value})
		}
		previousValue = pair[1]
	}
	// A key of the map's own wins, and then the first that was merged in.
	var inherited []Entry
	for _, entry := range merged {
		if folded := fold(entry.Key); lines[folded] == 0 {
			lines[folded] = entry.Value.line
			inherited = append(inherited, entry)
		}
	}
	return append(inherited, own...)
}

// entriesToMerge takes the value of `<<`, which is a map or a list of maps.
func (n Node) entriesToMerge() []Entry {
	if !n.IsList() {
		return n.Entries()
	}
	var entries []Entry
	for _, source := range n.Items() {
		entries = append(entries, source.Entries()...)
	}
	return entries
}

// fold returns the form in which keys are compared.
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
	m := Map{Node: n, entries: n.Entries()}
	for i, entry := range m.entries {
		folded := fold(entry.Key)
		m.entries[i].Key = folded
		if !slices.Contains(known, folded) {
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
