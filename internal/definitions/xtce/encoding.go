package xtce

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// dynamic is a DynamicValue. With no reference, it is a string that says its own length.
type dynamic struct {
	reference        *element
	slope, intercept float64
}

// integerValue reads a FixedValue or a DynamicValue.
func (r *reader) integerValue(e *element, least int) (fixed int, varying *dynamic) {
	r.allowOnly(e, "FixedValue", "DynamicValue")
	if value := e.child("FixedValue"); value != nil {
		return r.whole(value, "the value", value.text, least, dictionary.PacketBits), nil
	}
	if value := e.child("DynamicValue"); value != nil {
		return 0, r.dynamicValue(value)
	}
	if e != nil && len(e.children) == 0 {
		r.mistake(e, "%s has no value: give it a FixedValue or a DynamicValue", e.name)
	}
	return 0, nil
}

func (r *reader) dynamicValue(e *element) *dynamic {
	r.allowOnly(e, "ParameterInstanceRef", "LinearAdjustment")
	adjustment := e.child("LinearAdjustment")
	return &dynamic{
		reference: r.need(e, "ParameterInstanceRef"),
		slope:     r.realOr(adjustment, "slope", 1),
		intercept: r.realOr(adjustment, "intercept", 0),
	}
}

// signForms has the spelling of XTCE 1.1, "compliment", as well.
var signForms = map[string]datatype.SignForm{
	"signed":         datatype.TwosComplement,
	"twoscomplement": datatype.TwosComplement,
	"twoscompliment": datatype.TwosComplement,
	"onescomplement": datatype.OnesComplement,
	"onescompliment": datatype.OnesComplement,
	"signmagnitude":  datatype.SignMagnitude,
}

// encoding reads a data encoding: how a value lies in a packet, and its calibration.
func (r *reader) encoding(e *element) (l leaf) {
	allow := func(children ...string) { r.allowOnly(e, append(children, "ErrorDetectCorrect", "ByteOrderList")...) }
	switch e.name {
	case "IntegerDataEncoding":
		allow("DefaultCalibrator", "ContextCalibratorList")
		l.field = r.integerField(e)
	case "FloatDataEncoding":
		allow("DefaultCalibrator", "ContextCalibratorList")
		l.field = r.floatField(e)
	case "BinaryDataEncoding":
		allow("SizeInBits", "ToBinaryTransformAlgorithm")
		l.field.Kind = datatype.Bytes
		if r.failure == nil {
			l.field.Bits, l.size = r.integerValue(r.need(e, "SizeInBits"), 0)
		}
	case "StringDataEncoding":
		allow("SizeInBits", "Variable")
		l = r.stringLeaf(e)
	default:
		r.unsupported(e, "%s", e.name)
	}
	if order := e.attribute("bitOrder"); order != "" && order != "mostSignificantBitFirst" {
		r.unsupported(e, "bitOrder=%q", order)
	}
	if check := e.child("ErrorDetectCorrect"); check != nil {
		r.notices.Addf(r.place(check), "ErrorDetectCorrect is not supported, so the value is given unchecked")
	}
	if r.littleEndian(e) {
		r.makeLittleEndian(&l.field, e)
	}
	if l.field.Kind.Numeric() {
		l.field.Calibration = r.calibration(e)
	}
	return l
}

func (r *reader) integerField(e *element) datatype.Field {
	f := datatype.Field{Bits: r.wholeOr(e, "sizeInBits", 8, 1, dictionary.PacketBits)}
	name := cmp.Or(e.attribute("encoding"), "unsigned")
	if form, signed := signForms[strings.ToLower(name)]; signed {
		f.Kind = datatype.Signed
		f.Sign = form
	} else if !strings.EqualFold(name, "unsigned") {
		r.unsupported(e, "the integer encoding %s", name)
	}
	if f.Bits > 64 {
		f.Kind = datatype.Bytes // Too wide for a number, it is given in hex.
	}
	return f
}

func (r *reader) floatField(e *element) datatype.Field {
	bits := r.wholeOr(e, "sizeInBits", 32, 1, dictionary.PacketBits)
	name := cmp.Or(e.attribute("encoding"), "IEEE754")
	isIEEE := strings.HasPrefix(strings.ReplaceAll(strings.ToUpper(name), "-", ""), "IEEE754")
	if !isIEEE || !slices.Contains([]int{16, 32, 64}, bits) {
		r.unsupported(e, "the float encoding %s of %d bits", name, bits)
	}
	return datatype.Field{Kind: datatype.Float, Bits: bits}
}

func (r *reader) makeLittleEndian(f *datatype.Field, encoding *element) {
	switch {
	case f.Kind == datatype.Text:
		// UTF-16BE and UTF-16LE state their own order, and narrow characters have none.
		if f.Form.Wide != nil && strings.EqualFold(encoding.attribute("encoding"), "UTF-16") {
			f.Form.Wide = binary.LittleEndian
		}
	case f.Kind.Numeric() && f.Bits <= 8: // One byte has no order.
	case f.Kind.Numeric() && f.Bits%8 == 0:
		f.Order = datatype.Swapped
	default:
		r.unsupported(encoding, "a little-endian byte order for what is not a number of whole bytes")
	}
}

// littleEndian reads XTCE 1.1's ByteOrderList, or 1.2's byteOrder.
func (r *reader) littleEndian(encoding *element) bool {
	if list := encoding.child("ByteOrderList"); list != nil {
		var significance []string
		for _, b := range list.children {
			significance = append(significance, b.attribute("byteSignificance"))
		}
		return r.listedLittleEndian(significance, list, list.name)
	}
	switch order := encoding.attribute("byteOrder"); order {
	case "", "mostSignificantByteFirst":
		return false
	case "leastSignificantByteFirst":
		return true
	default:
		return r.listedLittleEndian(strings.Split(order, ","), encoding, "byteOrder")
	}
}

// listedLittleEndian judges the significance of each byte in stream order: 0,1,2 is little-endian and 2,1,0 is big.
func (r *reader) listedLittleEndian(significance []string, at *element, feature string) bool {
	rising, falling := true, true
	for i, text := range significance {
		n, err := numeral.ParseWithin(text, 0, len(significance))
		if err != nil || n != i {
			rising = false
		}
		if err != nil || n != len(significance)-1-i {
			falling = false
		}
	}
	if !rising && !falling {
		r.unsupported(at, "the arbitrary byte order %s in %s", strings.Join(significance, ","), feature)
	}
	return !falling
}
