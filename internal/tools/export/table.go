package export

import (
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// form is how a column's values are given.
type form uint8

const (
	asRaw form = iota
	asCalibrated
	asLabel // or as the raw number, if it has none
	asBoolean
	asText
	asBytes
)

// column is one field, wherever the packets of an APID hold it.
type column struct {
	name   string
	field  *datatype.Field
	form   form
	varies bool // it is an array whose length does
}

func (c *column) isList() bool { return c.field.Count > 0 }

// table has a column for every field that an APID's packets can hold, but for the primary header's.
type table struct {
	apid    packed.APID
	columns []column
	timed   bool

	sources map[source]int
	taken   map[string]bool
	shapes  map[*dictionary.Shape][]binding

	lastShape    *dictionary.Shape // most packets have the shape of the one before
	lastBindings []binding
}

type source struct {
	parameter *dictionary.Parameter
	field     *datatype.Field
}

// binding says which column a shape's cell goes to.
type binding struct{ cell, column int }

func newTable(definitions *dictionary.Definitions, apid packed.APID, raw bool) *table {
	t := &table{apid: apid, sources: map[source]int{}, taken: map[string]bool{}, shapes: map[*dictionary.Shape][]binding{}}
	for _, shape := range definitions.Shapes {
		if !shape.APIDs.Has(apid) {
			continue
		}
		t.timed = t.timed || shape.Time != nil
		for _, cell := range shape.Cells {
			slot := &shape.Slots[cell.Slot]
			if _, known := t.sources[source{slot.Parameter, cell.Field}]; known || slot.Header {
				continue
			}
			t.sources[source{slot.Parameter, cell.Field}] = len(t.columns)
			t.columns = append(t.columns, column{t.unique(cell.Name), cell.Field, formOf(cell.Field, raw), slot.Size != nil})
		}
	}
	return t
}

// part returns a table of some of the columns, which another goroutine may use.
func (t *table) part(first, last int) *table {
	part := &table{apid: t.apid, columns: t.columns[first:last], sources: map[source]int{}, shapes: map[*dictionary.Shape][]binding{}}
	for from, column := range t.sources {
		if first <= column && column < last {
			part.sources[from] = column - first
		}
	}
	return part
}

func formOf(f *datatype.Field, raw bool) form {
	switch {
	case f.Kind == datatype.Text:
		return asText
	case f.Kind == datatype.Bytes:
		return asBytes
	case raw:
		return asRaw
	case f.Boolean && strings.EqualFold(f.Literals[0].Name, "false"):
		return asBoolean
	case f.Literals != nil:
		return asLabel
	case f.Calibration != nil:
		return asCalibrated
	}
	return asRaw
}

// unique numbers a name that two definitions files both use.
func (t *table) unique(name string) string {
	free := name
	for n := 2; t.taken[free]; n++ {
		free = name + "_" + strconv.Itoa(n)
	}
	t.taken[free] = true
	return free
}

// own returns the name for one of our own columns, which gives way to a field's in any letter case.
func (t *table) own(name string) string {
	for slices.ContainsFunc(t.columns, func(c column) bool { return strings.EqualFold(c.name, name) }) {
		name = "packet_" + name
	}
	return name
}

// bindings lists a shape's cells in order. Of a parameter that it holds twice, the later counts.
func (t *table) bindings(shape *dictionary.Shape) []binding {
	if shape != t.lastShape {
		t.lastShape, t.lastBindings = shape, t.bind(shape)
	}
	return t.lastBindings
}

func (t *table) bind(shape *dictionary.Shape) []binding {
	bindings, known := t.shapes[shape]
	if known {
		return bindings
	}
	bound := map[int]bool{}
	for i, cell := range slices.Backward(shape.Cells) {
		if column, has := t.sources[source{shape.Slots[cell.Slot].Parameter, cell.Field}]; has && !bound[column] {
			bound[column], bindings = true, append(bindings, binding{i, column})
		}
	}
	slices.Reverse(bindings)
	t.shapes[shape] = bindings
	return bindings
}

// values yields each column that a packet has a value for.
func (t *table) values(rows []dictionary.Row) func(func(int, value) bool) {
	return func(yield func(int, value) bool) {
		for i := range rows {
			for _, b := range t.bindings(rows[i].Shape) {
				if rows[i].State(b.cell) != dictionary.Short && !yield(b.column, value{&t.columns[b.column], &rows[i], b.cell}) {
					return
				}
			}
		}
	}
}

// invalid names the columns whose values their types do not allow.
func (t *table) invalid(rows []dictionary.Row) (names []string) {
	for i := range rows {
		if !rows[i].Faulty {
			continue
		}
		for _, v := range t.values(rows[i : i+1]) {
			if v.row.State(v.cell) == dictionary.Invalid {
				names = append(names, v.name)
			}
		}
	}
	return names
}

func timeOf(rows []dictionary.Row) (timecode.Instant, bool) {
	for i := range rows {
		if instant, ok := rows[i].Time(); ok {
			return instant, true
		}
	}
	return timecode.Instant{}, false
}

// value is one column of one packet.
type value struct {
	*column
	row  *dictionary.Row
	cell int
}

func (v value) elements() int { return v.row.Elements(v.cell) }

func (v value) raw(element int) datatype.Raw {
	if v.isList() {
		return v.row.Element(v.cell, element)
	}
	return v.row.Raw[v.cell]
}

func (v value) content(element int) []byte { return v.row.AppendContent(nil, v.cell, element) }

// word returns an element that is given as text.
func (v value) word(element int) (text string, is bool) {
	switch v.form {
	case asLabel:
		return v.field.Label(v.raw(element))
	case asText:
		return v.field.Form.Text(v.content(element)), true
	case asBytes:
		return hex.EncodeToString(v.content(element)), true
	default:
		return "", false
	}
}

// appendNumber adds an element that is not a word, unless it is a NaN or an infinity.
func (v value) appendNumber(b []byte, element int) (_ []byte, finite bool) {
	raw := v.raw(element)
	switch {
	case v.form == asBoolean && (raw <= 1 || v.field.Unchecked):
		return strconv.AppendBool(b, raw != 0), true
	case v.form != asCalibrated && v.field.Kind != datatype.Float:
		return v.field.AppendRaw(b, raw), true
	}
	x := v.field.Float64(raw)
	if v.form == asCalibrated {
		x = v.field.Calibrated(raw)
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return b, false
	}
	return datatype.AppendFloat(b, x, 64), true
}
