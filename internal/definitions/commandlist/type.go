package commandlist

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

const maxBytes = telecommand.MaxBits / 8

var (
	numberType  = regexp.MustCompile(`^(u|uint|i|int|f|float)([1-9]\d?)(?:_t)?$`)
	numberKinds = map[byte]datatype.Kind{'u': datatype.Unsigned, 'i': datatype.Signed, 'f': datatype.Float}

	numberKeys  = []string{"range", "labels", "hazardous", "calibration"}
	contentKeys = []string{"size", "max_size", "terminated"}
)

// readType returns something harmless after a mistake.
func readType(m yamlfile.Map, little bool) *telecommand.Type {
	t := readSingle(m, little)
	t.Unit = m.Get("units").Word()
	count := m.Get("count")
	if !count.Present() {
		return t
	}
	array := &telecommand.Type{Element: t}
	array.Count, array.Size = readSize(count, 1, telecommand.MaxBits)
	if array.Size.Sizing == telecommand.Counted && oddBitsOf(t) != 0 {
		count.Failf("the count varies, and an element is not whole bytes: give a fixed count")
	}
	return array
}

// readSize reads a number, or the name of the field that holds it. Each of that is so many units of the size.
func readSize(n yamlfile.Node, units, most int) (fixed int, size telecommand.Size) {
	if text := n.Word(); text != "" && !strings.ContainsAny(text[:1], "0123456789+-.") {
		return 0, telecommand.Size{Sizing: telecommand.Counted, From: text, Slope: units}
	}
	return units * n.Int(1, most), size
}

// oddBitsOf returns the bits by which a type passes whole bytes.
func oddBitsOf(t *telecommand.Type) (bits int) {
	if t.Element != nil {
		return t.Count * oddBitsOf(t.Element) % 8
	}
	for _, member := range t.Members {
		bits += oddBitsOf(member.Type)
	}
	return (bits + t.Bits) % 8
}

func readSingle(m yamlfile.Map, little bool) *telecommand.Type {
	t := new(telecommand.Type)
	if members := m.Get("fields"); members.Present() {
		refuseKeys(m, "a record", slices.Concat(numberKeys, contentKeys, []string{"type"}))
		t.Members = parametersOf(readFields(members, little))
		return t
	}
	n := m.Need("type")
	name := strings.ToLower(n.Word())
	switch match := numberType.FindStringSubmatch(name); {
	case !n.Present():
	case match != nil:
		refuseKeys(m, "a number", contentKeys)
		t.Kind = numberKinds[name[0]]
		t.Bits, _ = strconv.Atoi(match[2])
		readNumber(m, t)
	case name == "bool" || name == "boolean":
		refuseKeys(m, "a bool", slices.Concat(contentKeys, []string{"range", "labels", "calibration"}))
		t.Bits, t.Boolean = 8, true
		t.Labels = []telecommand.Label{
			{Name: "false", Value: telecommand.Integer(0)},
			{Name: "true", Value: telecommand.Integer(1)},
		}
		readHazards(m.Get("hazardous"), t)
	case name == "text" || name == "string":
		refuseKeys(m, "a text", numberKeys)
		t.Kind = datatype.Text
		readContent(m, t)
	case name == "bytes":
		refuseKeys(m, "bytes", append([]string{"terminated"}, numberKeys...))
		t.Kind = datatype.Bytes
		readContent(m, t)
	default:
		n.Failf("there is no type %q: write u8, i16, f32 or another of any width, or bool, text or bytes", n.Word())
	}
	if little && t.Kind.Numeric() {
		t.Order = datatype.LittleEndian
	}
	return t
}

func refuseKeys(m yamlfile.Map, what string, keys []string) {
	for _, key := range keys {
		if n := m.Get(key); n.Present() {
			n.Failf("%s cannot have %s: remove it", what, key)
		}
	}
}

func readContent(m yamlfile.Map, t *telecommand.Type) {
	t.Size.Sizing = telecommand.OwnSize
	if size := m.Get("size"); size.Present() {
		t.Bits, t.Size = readSize(size, 8, maxBytes)
	}
	t.Size.MaxBits = 8 * m.Get("max_size").Int(1, maxBytes)
	if t.Size.Sizing == telecommand.FixedSize {
		refuseKeys(m, "what has a fixed size", []string{"max_size"})
	}
	if t.Kind == datatype.Bytes {
		t.Least = t.Bits / 8
	}
	if m.Get("terminated").Bool() {
		t.Form, t.Terminated = &datatype.TextForm{Terminator: []byte{0}}, true
	}
}

func readNumber(m yamlfile.Map, t *telecommand.Type) {
	t.Whole = t.Kind != datatype.Float
	if labels := m.Get("labels"); labels.Present() {
		refuseKeys(m, "a number with labels", []string{"range", "calibration"})
		readLabels(labels, t)
	}
	readHazards(m.Get("hazardous"), t)
	if bounds := m.Get("range"); bounds.Present() {
		t.Ranges = []telecommand.Range{readRange(bounds)}
	}
	if calibration := m.Get("calibration"); calibration.Present() {
		t.Calibration = readInverse(calibration.Map("polynomial", "spline", "extrapolate"))
		t.Whole, t.Rounding = false, telecommand.Nearest
	}
}

func readExactly(n yamlfile.Node) telecommand.Number {
	number, ok := telecommand.ParseNumber(n.Word())
	if !ok {
		n.Failf("%q is not a number: write it like 12, 0x1F or -1.5", n.Word())
	}
	return number
}

// readRange reads [MIN, MAX], or a map that may leave one of them out.
func readRange(n yamlfile.Node) telecommand.Range {
	var ends []yamlfile.Node
	switch {
	case n.IsMap():
		m := n.Map("min", "max")
		ends = []yamlfile.Node{m.Get("min"), m.Get("max")}
	case n.IsList():
		ends = n.Items()
	}
	bounds := telecommand.Unbounded()
	if len(ends) != 2 {
		n.Failf("a range has two ends: write [MIN, MAX], with a point for any decimals")
		return bounds
	}
	for i, bound := range []*telecommand.Number{&bounds.Min, &bounds.Max} {
		if ends[i].Present() {
			*bound = readExactly(ends[i])
		}
	}
	if bounds.Min.Compare(bounds.Max) > 0 {
		n.Failf("the range has its minimum above its maximum: swap them")
	}
	return bounds
}

// readLabels reads a map of labels to values, or a list of labels for the values from 0.
func readLabels(n yamlfile.Node, t *telecommand.Type) {
	var labels []telecommand.Label
	if n.IsMap() {
		for _, entry := range n.Entries() {
			labels = append(labels,
				telecommand.Label{Name: strings.TrimSpace(entry.Key), Value: readExactly(entry.Value)})
		}
	} else {
		for i, item := range n.Items() {
			labels = append(labels, telecommand.Label{Name: item.Word(), Value: telecommand.Integer(int64(i))})
		}
	}
	if labels == nil {
		n.Failf("there are no labels: write them like [OFF, ON] or {OFF: 0, ON: 1}")
	}
	named := map[string]bool{}
	for _, label := range labels {
		switch {
		case named[label.Name]:
			n.Failf("the label %s is there twice: remove one", label.Name)
		case t.Kind != datatype.Float && t.Bits <= 64 && !fits(label.Value, t):
			n.Failf("the value of %s, %v, does not fit the type: correct one of them", label.Name, label.Value)
		}
		named[label.Name] = true
	}
	t.SetLabels(labels)
}

func fits(n telecommand.Number, t *telecommand.Type) bool {
	extent := telecommand.Extent(&t.Field)
	return n.IsWhole() && n.Compare(extent.Min) >= 0 && n.Compare(extent.Max) <= 0
}

// readHazards reads a map of labels to the reasons why they need confirmation.
func readHazards(n yamlfile.Node, t *telecommand.Type) {
	if n.Present() && !n.IsMap() {
		n.Failf("on an argument, hazardous names labels: write {LABEL: REASON}, or move it to the command")
		return
	}
	for _, entry := range n.Entries() {
		name := strings.TrimSpace(entry.Key)
		i := slices.IndexFunc(t.Labels, func(l telecommand.Label) bool { return l.Name == name })
		switch {
		case i < 0:
			entry.Value.Failf("the argument has no label %s: correct it", entry.Key)
		case !entry.Value.Present():
			entry.Value.Failf("%s has no reason: write one, or true", entry.Key)
		default:
			t.Labels[i].Hazard = hazardOf(entry.Value)
		}
	}
}
