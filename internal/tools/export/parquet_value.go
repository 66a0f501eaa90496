package export

import (
	"math"

	"github.com/parquet-go/parquet-go"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// The definition levels of a list: it is there and empty, its element is null, or its element is there.
const (
	emptyList = 1 + iota
	nullElement
	fullElement
)

// appendParquet adds a value. A list's elements get their levels here, and other values from markPresent.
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
		repetition := min(i, 1) // 0 begins a row's list, and 1 continues it.
		if element, ok := v.parquet(i); ok {
			values = append(values, element.Level(repetition, fullElement, 0))
		} else {
			values = append(values, parquet.Value{}.Level(repetition, nullElement, 0))
		}
	}
	return values
}

// parquet returns one element, unless it is null. A raw NaN is kept, as Parquet can hold it.
func (v value) parquet(element int) (parquet.Value, bool) {
	f := v.field
	switch {
	case v.mayBeText():
		if text, isText := v.text(element); isText {
			return parquet.ByteArrayValue([]byte(text)), true
		}
		number, finite := v.appendNumber(nil, element)
		return parquet.ByteArrayValue(number), finite
	case v.form == asBytes:
		return parquet.ByteArrayValue(v.content(element)), true
	case v.form == asBoolean:
		raw := v.raw(element)
		return parquet.BooleanValue(raw != 0), v.isTruthValue(raw)
	case v.form == asCalibrated:
		x := v.calibrated(element)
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
