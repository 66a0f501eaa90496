package export

import (
	"reflect"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// tableBuilder gives the fields of an APID their columns and names.
//
// Two fields may have one name. If they come from different roots, one packet can have both, so the later is
// numbered. Otherwise they are of different kinds of packet: JSON gives each its own name, and a table either
// shares a column between them or names the later after its packet.
type tableBuilder struct {
	*table
	options Options
	owners  map[string]owner // by the columns' names
}

// owner is the first column that has a name.
type owner struct {
	column int
	root   *dictionary.Shape
}

func newTable(definitions *dictionary.Definitions, apid packed.APID, options Options) *table {
	b := tableBuilder{table: emptyTable(apid), options: options, owners: map[string]owner{}}
	shapes := 0
	for _, shape := range definitions.Shapes {
		if shape.APIDs.Has(apid) {
			b.addColumns(shape)
			shapes++
		}
	}
	b.contested = shapes > 1
	return b.table
}

// addColumns finds a column for each of a shape's fields that has none yet.
func (b *tableBuilder) addColumns(shape *dictionary.Shape) {
	if shape.Timed(b.apid) {
		b.timed = true
	}
	uses := map[string]int{}
	for _, cell := range shape.Cells {
		if !shape.Slots[cell.Slot].Header {
			uses[cell.Name]++
		}
	}
	for _, cell := range shape.Cells {
		slot := &shape.Slots[cell.Slot]
		from := source{parameter: slot.Parameter, field: cell.Field}
		if _, known := b.columnOf[from]; known || slot.Header {
			continue
		}
		c := column{
			name:      cell.Name,
			field:     cell.Field,
			form:      formOf(cell.Field, b.options.Raw),
			hasStates: cell.Field.States != nil && !b.options.Raw,
			varies:    slot.Size != nil,
		}
		b.columnOf[from] = b.place(c, shape, uses[cell.Name] == 1)
	}
}

// place returns the index of a field's column, which it adds unless one can be shared.
func (b *tableBuilder) place(c column, shape *dictionary.Shape, aloneInShape bool) int {
	first, taken := b.owners[c.name]
	neverTogether := taken && aloneInShape && first.root == shape.Root()
	switch {
	case !neverTogether:
		c.name = b.claim(c.name, shape)
	case b.options.Format == JSONLines:
	case alike(b.columns[first.column], c):
		return first.column
	default:
		c.name = b.claim(shape.Name+"."+c.name, shape)
	}
	b.columns = append(b.columns, c)
	return len(b.columns) - 1
}

// claim takes a name for the next column, with a number if it has to.
func (b *tableBuilder) claim(name string, shape *dictionary.Shape) string {
	free := name
	for n := 2; b.owners[free].root != nil; n++ {
		free = name + "_" + strconv.Itoa(n)
	}
	b.owners[free] = owner{column: len(b.columns), root: shape.Root()}
	return free
}

// alike reports whether two columns give the same value for the same bits. Tables do not show limits.
func alike(a, b column) bool {
	fieldA, fieldB := *a.field, *b.field
	fieldA.Limits = nil
	fieldB.Limits = nil
	return a.varies == b.varies && reflect.DeepEqual(fieldA, fieldB)
}
