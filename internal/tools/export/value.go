package export

import (
	"encoding/hex"
	"math"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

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

// text returns an element that is given as text: a label, a string, or bytes in hex.
func (v value) text(element int) (text string, isText bool) {
	switch {
	case v.form == asLabel:
		if label, named := v.field.Label(v.raw(element)); named {
			return label, true
		}
		return v.field.State(v.raw(element))
	case v.form == asText:
		text = v.field.Form.Text(v.content(element))
		if label, named := v.field.TextState(text); named && v.hasStates {
			return label, true
		}
		return text, true
	case v.form == asBytes:
		return hex.EncodeToString(v.content(element)), true
	case v.hasStates:
		return v.field.State(v.raw(element))
	default:
		return "", false
	}
}

func (v value) calibrated(element int) float64 {
	if v.field.Calibration.Unknown() { // Other values of the packet may choose it.
		return v.field.Tidy(v.raw(element), v.row.Calibrated(v.cell, element))
	}
	return v.field.TidyCalibrated(v.raw(element))
}

// appendPlainNumber is appendNumber for a column that isPlainNumber.
func (v value) appendPlainNumber(b []byte) (_ []byte, finite bool) {
	raw := v.row.Raw[v.cell]
	switch v.field.Kind {
	case datatype.Unsigned:
		return strconv.AppendUint(b, uint64(raw), 10), true
	case datatype.Signed:
		return strconv.AppendInt(b, int64(raw), 10), true
	default:
		return appendFinite(b, v.field.Float64(raw))
	}
}

// appendNumber adds an element that is not text, unless it is a NaN or an infinity.
func (v value) appendNumber(b []byte, element int) (_ []byte, finite bool) {
	if v.form == asCalibrated {
		return appendFinite(b, v.calibrated(element))
	}
	raw := v.raw(element)
	switch {
	case v.form == asBoolean && v.isTruthValue(raw):
		return strconv.AppendBool(b, raw != 0), true
	case v.field.Kind != datatype.Float:
		return v.field.AppendRaw(b, raw), true
	}
	return appendFinite(b, v.field.Float64(raw))
}

func appendFinite(b []byte, x float64) (_ []byte, finite bool) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return b, false
	}
	return datatype.AppendFloat(b, x, 64), true
}
