package export

import (
	"math"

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
	group, unitOf := &ordered{Group: parquet.Group{}}, map[string]string{}
	group.add(t.own("apid"), parquet.Uint(16))
	group.add(t.own("sequence"), parquet.Uint(16))
	if t.timed {
		group.add(t.own("time"), parquet.Optional(parquet.Timestamp(parquet.Microsecond)))
	}
	for _, c := range t.columns {
		node := parquet.Optional(c.node())
		if c.isList() {
			node = parquet.Optional(parquet.List(node))
		}
		if group.add(c.name, node); c.field.Unit != "" && (c.form == asCalibrated || c.field.Calibration == nil) {
			unitOf[c.name] = c.field.Unit
		}
	}
	group.add(t.own("invalid"), parquet.Optional(parquet.String()))
	return parquet.NewSchema("packet", group), string(appendJSON(nil, unitOf))
}

func (c *column) node() parquet.Node {
	width := 8
	for width < c.field.Bits && width < 64 {
		width *= 2
	}
	switch {
	case c.form == asLabel || c.form == asText:
		return parquet.String()
	case c.form == asBytes:
		return parquet.Leaf(parquet.ByteArrayType)
	case c.form == asBoolean:
		return parquet.Leaf(parquet.BooleanType)
	case c.form == asCalibrated || c.field.Kind == datatype.Float && width == 64:
		return parquet.Leaf(parquet.DoubleType)
	case c.field.Kind == datatype.Float:
		return parquet.Leaf(parquet.FloatType)
	case c.field.Kind == datatype.Signed:
		return parquet.Int(width)
	}
	return parquet.Uint(width)
}

// The definition levels of a list: it is there and empty, its element is null, or its element is there.
const (
	emptyList = 1 + iota
	nullElement
	fullElement
)

func (v value) appendParquet(values []parquet.Value) []parquet.Value {
	if !v.isList() {
		if element, ok := v.parquet(0); ok {
			return append(values, element)
		}
		return append(values, parquet.Value{})
	}
	if v.elements() == 0 {
		return append(values, parquet.Value{}.Level(0, emptyList, 0))
	}
	for i := range v.elements() {
		if element, ok := v.parquet(i); ok {
			values = append(values, element.Level(min(i, 1), fullElement, 0))
		} else {
			values = append(values, parquet.Value{}.Level(min(i, 1), nullElement, 0))
		}
	}
	return values
}

// parquet returns one element, unless it is null. A raw NaN is kept, as Parquet can hold it.
func (v value) parquet(element int) (parquet.Value, bool) {
	switch f := v.field; {
	case v.form == asBytes:
		return parquet.ByteArrayValue(v.content(element)), true
	case v.form == asLabel || v.form == asText:
		if text, is := v.word(element); is {
			return parquet.ByteArrayValue([]byte(text)), true
		}
		return parquet.ByteArrayValue(f.AppendRaw(nil, v.raw(element))), true
	case v.form == asBoolean:
		return parquet.BooleanValue(v.raw(element) != 0), v.raw(element) <= 1 || f.Unchecked
	case v.form == asCalibrated:
		x := f.Calibrated(v.raw(element))
		return parquet.DoubleValue(x), !math.IsNaN(x)
	case f.Kind == datatype.Float && f.Bits == 64:
		return parquet.DoubleValue(f.Float64(v.raw(element))), true
	case f.Kind == datatype.Float:
		return parquet.FloatValue(float32(f.Float64(v.raw(element)))), true
	case f.Bits > 32:
		return parquet.Int64Value(int64(v.raw(element))), true
	}
	return parquet.Int32Value(int32(v.raw(element))), true
}
