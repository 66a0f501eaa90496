package export

import (
	"github.com/parquet-go/parquet-go"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// ordered is a group whose fields keep the packet's order, where parquet.Group's are sorted by name.
type ordered struct {
	parquet.Group
	fields []parquet.Field
}

func (o *ordered) Fields() []parquet.Field { return o.fields }

func (o *ordered) add(name string, node parquet.Node) {
	o.Group[name] = node
	o.fields = append(o.fields, parquet.Group{name: node}.Fields()[0])
}

// schemaOf also returns the columns' units, as a JSON object. Every field is
// optional, since a packet may be short or of another container.
func schemaOf(t *table) (schema *parquet.Schema, units string) {
	group := &ordered{Group: parquet.Group{}}
	unitOf := map[string]string{}
	group.add(t.fixedName("apid"), parquet.Uint(16))
	group.add(t.fixedName("sequence"), parquet.Uint(16))
	if t.timed {
		group.add(t.fixedName("time"), parquet.Optional(parquet.Timestamp(parquet.Microsecond)))
	}
	for _, c := range t.columns {
		node := parquet.Optional(c.node())
		if c.isList() {
			node = parquet.Optional(parquet.List(node))
		}
		group.add(c.name, node)
		uncalibrated := c.field.Calibration != nil && c.form != asCalibrated // Such values are not in the unit.
		if c.field.Unit != "" && !uncalibrated {
			unitOf[c.name] = c.field.Unit
		}
	}
	for _, name := range t.lastNames() {
		group.add(name, parquet.Optional(parquet.String()))
	}
	return parquet.NewSchema("packet", group), string(appendJSON(nil, unitOf))
}

// node returns the Parquet type of one element.
func (c *column) node() parquet.Node {
	width := 8
	for width < c.field.Bits && width < 64 {
		width *= 2
	}
	switch {
	case c.mayBeText():
		return parquet.String()
	case c.form == asBytes:
		return parquet.Leaf(parquet.ByteArrayType)
	case c.form == asBoolean:
		return parquet.Leaf(parquet.BooleanType)
	case c.form == asCalibrated, c.field.Kind == datatype.Float && width == 64:
		return parquet.Leaf(floatType{parquet.DoubleType})
	case c.field.Kind == datatype.Float:
		return parquet.Leaf(floatType{parquet.FloatType})
	case c.field.Kind == datatype.Signed:
		return parquet.Int(width)
	}
	return parquet.Uint(width)
}
