package export

import (
	"iter"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// table has a column for every field that an APID's packets can hold, but for the primary header's.
type table struct {
	apid      packed.APID
	columns   []column
	timed     bool // its packets may have a time
	contested bool // it has several definitions, so a packet may match more than one

	columnOf map[source]int
	shapes   map[*dictionary.Shape][]binding

	lastShape    *dictionary.Shape // most packets have the shape of the one before
	lastBindings []binding
}

// source is what fills a column: one field of one parameter.
type source struct {
	parameter *dictionary.Parameter
	field     *datatype.Field
}

// binding says which column a shape's cell goes to.
type binding struct{ cell, column int }

func emptyTable(apid packed.APID) *table {
	return &table{
		apid:     apid,
		columnOf: map[source]int{},
		shapes:   map[*dictionary.Shape][]binding{},
	}
}

// part returns a table of the columns from first up to end, which another goroutine may use.
func (t *table) part(first, end int) *table {
	part := emptyTable(t.apid)
	part.contested = t.contested
	part.columns = t.columns[first:end]
	for from, column := range t.columnOf {
		if first <= column && column < end {
			part.columnOf[from] = column - first
		}
	}
	return part
}

// fixedName names a column that every table has, such as apid. It gives way to a field's name in any letter case.
func (t *table) fixedName(name string) string {
	for slices.ContainsFunc(t.columns, func(c column) bool { return strings.EqualFold(c.name, name) }) {
		name = "packet_" + name
	}
	return name
}

// lastNames names the columns of ours that follow the fields.
func (t *table) lastNames() []string {
	names := []string{t.fixedName("invalid"), t.fixedName("packet"), t.fixedName("segment")}
	if t.contested {
		names = append(names, t.fixedName("also_matches"))
	}
	return names
}

// bindings lists a shape's cells in order.
func (t *table) bindings(shape *dictionary.Shape) []binding {
	if shape != t.lastShape {
		t.lastShape = shape
		t.lastBindings = t.bind(shape)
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
		from := source{parameter: shape.Slots[cell.Slot].Parameter, field: cell.Field}
		column, has := t.columnOf[from]
		if has && !bound[column] {
			bound[column] = true
			bindings = append(bindings, binding{cell: i, column: column})
		}
	}
	slices.Reverse(bindings)
	t.shapes[shape] = bindings
	return bindings
}

// values yields each column that a packet has a value for.
func (t *table) values(rows []dictionary.Row) iter.Seq2[int, value] {
	return func(yield func(int, value) bool) {
		for i := range rows {
			row := &rows[i]
			for _, b := range t.bindings(row.Shape) {
				if !row.Has(b.cell) {
					continue
				}
				if !yield(b.column, value{column: &t.columns[b.column], row: row, cell: b.cell}) {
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

// isShort reports whether a packet ends before one of its definitions does.
func isShort(rows []dictionary.Row) bool {
	for i := range rows {
		if rows[i].Short {
			return true
		}
	}
	return false
}

// timeOf returns the first time that a packet's rows have.
func timeOf(rows []dictionary.Row) (timecode.Instant, bool) {
	for i := range rows {
		if instant, ok := rows[i].Time(); ok {
			return instant, true
		}
	}
	return timecode.Instant{}, false
}
