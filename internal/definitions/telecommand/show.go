package telecommand

import (
	"encoding/hex"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// view says how a datum is shown. Arrays and records are always JSON.
type view uint8

const (
	typedValue view = 0 // as it would be given
	rawValue   view = 1
	asJSON     view = 2 // may be added to either
)

// converts reports whether a value of the type can differ from its raw one.
func (t *Type) converts() bool {
	switch {
	case t.isArray():
		return t.Element.converts()
	case t.isRecord():
		return slices.ContainsFunc(t.Members, func(m *Parameter) bool { return m.Type.converts() })
	}
	return t.Labels != nil || t.Calibration != nil
}

// retype returns what was typed for a datum, with a label spelled as it is defined.
func (t *Type) retype(text string, d *datum) string {
	if t.Labels == nil {
		return text
	}
	if label, _ := t.labelNamed(text); label != nil {
		return label.Name
	}
	return t.show(d, typedValue, nil)
}

// show words a datum. It sets onlyRaw, unless that is nil, if it has to give a raw value in place of a typed one.
func (t *Type) show(d *datum, v view, onlyRaw *bool) string {
	if !t.isArray() && !t.isRecord() {
		text, isString := t.showSingle(d, v, onlyRaw)
		if isString && v&asJSON != 0 {
			return quote(text)
		}
		return text
	}
	parts := make([]string, len(d.parts))
	for i := range d.parts {
		if t.isArray() {
			parts[i] = t.Element.show(&d.parts[i], v|asJSON, onlyRaw)
		} else {
			parts[i] = quote(t.Members[i].Name) + ":" + t.Members[i].Type.show(&d.parts[i], v|asJSON, onlyRaw)
		}
	}
	if t.isArray() {
		return "[" + strings.Join(parts, ",") + "]"
	}
	return "{" + strings.Join(parts, ",") + "}"
}

func quote(text string) string {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // A string always encodes.
	return strings.TrimSuffix(b.String(), "\n")
}

// showSingle also reports whether JSON would have the value as a string.
func (t *Type) showSingle(d *datum, v view, onlyRaw *bool) (text string, isString bool) {
	if !t.Kind.Numeric() {
		return t.showContent(d, v), true
	}
	x := t.Float64(d.raw)
	if v&rawValue == 0 {
		if label := t.labelOf(d.raw); label != nil {
			return t.showLabel(label)
		}
		if t.Calibration != nil {
			if inverse, ok := t.invert(x); ok {
				return string(datatype.AppendFloat(nil, inverse, 64)), false
			}
			if onlyRaw != nil {
				*onlyRaw = true
			}
		}
	}
	if t.Kind != datatype.Float {
		return string(t.AppendRaw(nil, d.raw)), false
	}
	return string(datatype.AppendFloat(nil, x, max(t.Bits, 32))), math.IsNaN(x) || math.IsInf(x, 0)
}

func (t *Type) showLabel(label *Label) (text string, isString bool) {
	truth := strconv.FormatBool(label.Value.x != 0)
	if t.Boolean && strings.EqualFold(label.Name, truth) {
		return truth, false
	}
	return label.Name, true
}

// labelOf returns the first label that is sent as raw, or nil.
func (t *Type) labelOf(raw datatype.Raw) *Label {
	a := account{trusting: true}
	for i := range t.Labels {
		if sent, err := t.toRaw(t.Labels[i].Value, &a); err == nil && sent == raw {
			return &t.Labels[i]
		}
	}
	return nil
}

func (t *Type) showContent(d *datum, v view) string {
	var text string
	switch content := d.content; {
	case t.Kind == datatype.Text:
		text = t.Form.Text(content)
	case t.Form != nil && t.Form.TagBytes > 0 && len(content) >= t.Form.TagBytes:
		text = hex.EncodeToString(content[t.Form.TagBytes:])
	default:
		text = hex.EncodeToString(content)
	}
	for _, label := range t.Labels {
		if v&rawValue == 0 && label.Text == text {
			return label.Name
		}
	}
	return text
}
