package commandlist

import (
	"encoding/json"
	"strings"
	"unicode"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
)

// field is an argument, a member of a record, or a part of a header or a trailer.
type field struct {
	*telecommand.Parameter
	node yamlfile.Node
}

// key returns the name as yamlfile knows keys.
func (f *field) key() string { return strings.ReplaceAll(strings.ToLower(f.Name), "-", "_") }

func parametersOf(fields []field) (parameters []*telecommand.Parameter) {
	for _, f := range fields {
		parameters = append(parameters, f.Parameter)
	}
	return parameters
}

// readFields reads a list that may be absent. little is the byte order of those that state none.
func readFields(list yamlfile.Node, little bool) (fields []field) {
	for _, item := range list.Items() {
		m := item.Map("name", "description", "type", "byte_order", "size", "max_size", "terminated", "count", "fields",
			"range", "labels", "hazardous", "units", "calibration", "default", "value")
		p := &telecommand.Parameter{
			Name:        readName(m),
			Description: m.Get("description").Word(),
			Type:        readType(m, isLittle(m.Get("byte_order"), little)),
			Default:     typed(m.Get("default")),
		}
		if value := m.Get("value"); value.Present() {
			if p.Default != nil {
				value.Failf("a fixed value leaves no use for a default: remove one of them")
			}
			p.Role, p.Default = telecommand.Assigned, typed(value)
		}
		fields = append(fields, field{p, item})
	}
	return fields
}

// readName refuses a name that could not be typed as one word, or before an equals sign.
func readName(m yamlfile.Map) string {
	n := m.Need("name")
	name := n.Word()
	untypable := strings.ContainsAny(name, "=/") || strings.ContainsFunc(name, unicode.IsSpace)
	if n.Present() && (name == "" || untypable || name[0] == '-') {
		n.Failf("%q cannot be a name: use one word, with no = or / in it and no - at its start", name)
	}
	return name
}

func isLittle(order yamlfile.Node, absent bool) bool {
	switch strings.NewReplacer("_endian", "", "-endian", "", " endian", "").Replace(strings.ToLower(order.Word())) {
	case "":
		return absent
	case "big":
		return false
	case "little":
		return true
	}
	order.Failf("there is no byte order %q: write big or little", order.Word())
	return absent
}

// typed returns a value as it would be typed, which for a list or a map is JSON. It is nil for an absent one.
func typed(n yamlfile.Node) *string {
	if !n.Present() {
		return nil
	}
	text := asJSON(n)
	if !n.IsList() && !n.IsMap() {
		text = n.Text()
	}
	return &text
}

// asJSON quotes all but numbers. Each value is read from its text by the type that it is for.
func asJSON(n yamlfile.Node) string {
	var parts []string
	switch {
	case n.IsList():
		for _, item := range n.Items() {
			parts = append(parts, asJSON(item))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case n.IsMap():
		for _, entry := range n.Entries() {
			parts = append(parts, quote(entry.Key)+":"+asJSON(entry.Value))
		}
		return "{" + strings.Join(parts, ",") + "}"
	case !n.Present():
		return "null"
	}
	if _, isNumber := telecommand.ParseNumber(n.Text()); isNumber {
		return n.Text()
	}
	return quote(n.Text())
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // A string always encodes.
	return string(quoted)
}
