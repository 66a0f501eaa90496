package yamlfile

import (
	"regexp"

	"go.yaml.in/yaml/v3"
)

var (
	wholePart    = regexp.MustCompile(`^[+-]?\d+$`)
	fractionPart = regexp.MustCompile(`^\d+(?:[eE][+-]?\d+)?$`)
	leadingZero  = regexp.MustCompile(`^0\d`)
)

// Floats returns a list of finite numbers. It records a problem if one may have been written with a decimal comma.
//
// YAML takes every comma within brackets for a separator, so `[0, 0,5]` is three numbers to it. A comma that has
// digits close on both sides is refused if the list's other commas have a space, or if a leading zero follows it,
// as in `[0,0,001]`. A list that is evenly spaced, as `[0,0,1]` or `[0, 0, 1]` is, means what it says.
func (n Node) Floats() []float64 {
	if n.IsList() {
		n.refuseDecimalComma()
	}
	var values []float64
	for _, item := range n.Items() {
		values = append(values, item.Float())
	}
	return values
}

// refuseDecimalComma records a problem at the first comma of a list that may lie within a number.
func (n Node) refuseDecimalComma() {
	items := n.node.Content
	someSpaced := false
	for i := 1; i < len(items); i++ {
		someSpaced = someSpaced || !touch(items[i-1], items[i])
	}
	for i := 1; i < len(items); i++ {
		before, after := items[i-1], items[i]
		if mayBeOneNumber(before, after) && (someSpaced || leadingZero.MatchString(after.Value)) {
			n.child(before).Failf("%s: %s,%s may be one number or two: write %[2]s.%[3]s for one, "+
				"or put a space after the comma for two", n.what(), before.Value, after.Value)
			return
		}
	}
}

// isFractionAsKey reports whether a key of a map is the end of the value before it, as the 2 of `{min: 7,2}` is.
func isFractionAsKey(previousValue, key, value *yaml.Node) bool {
	return previousValue != nil && isNull(value) && mayBeOneNumber(previousValue, key)
}

func mayBeOneNumber(before, after *yaml.Node) bool {
	return touch(before, after) && wholePart.MatchString(before.Value) && fractionPart.MatchString(after.Value)
}

// touch reports whether a comma alone lies between two values.
func touch(before, after *yaml.Node) bool {
	return before.Line == after.Line && after.Column == before.Column+len(before.Value)+1
}
