package export

import (
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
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
	name      string
	field     *datatype.Field
	form      form
	hasStates bool // a value is given as its state's label if it has one, and otherwise in its form
	varies    bool // its length differs from packet to packet
}

func (c *column) isList() bool { return c.field.Count > 0 }

// isPlainNumber reports whether its value is one number, given as it is. Most are, and they take a short path.
func (c *column) isPlainNumber() bool { return c.form == asRaw && !c.hasStates && !c.isList() }

// mayBeText reports whether any of its values is given as a label or a string.
func (c *column) mayBeText() bool { return c.form == asLabel || c.form == asText || c.hasStates }

// isTruthValue reports whether a raw value of a boolean column stands for true or false.
func (c *column) isTruthValue(raw datatype.Raw) bool { return raw <= 1 || c.field.Unchecked }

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
