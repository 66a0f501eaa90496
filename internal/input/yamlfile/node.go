package yamlfile

import (
	"math"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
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
	n.node = node
	if isNull(node) && node.Value == "" {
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
		items[i] = n.child(node)
		if !items[i].Present() {
			items[i].Failf("an item of %s is empty: fill it in, or remove its dash", n.what())
		}
	}
	return items
}
