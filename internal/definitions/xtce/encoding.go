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
	r.only(e, "FixedValue", "DynamicValue")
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
	r.only(e, "ParameterInstanceRef", "LinearAdjustment")
	adjustment := e.child("LinearAdjustment")
	return &dynamic{r.need(e, "ParameterInstanceRef"), r.real(adjustment, "slope", 1), r.real(adjustment, "intercept", 0)}
}

var signForms = map[string]datatype.SignForm{
	"twoscomplement": datatype.TwosComplement, "twoscompliment": datatype.TwosComplement, "signed": datatype.TwosComplement,
	"onescomplement": datatype.OnesComplement, "onescompliment": datatype.OnesComplement, "signmagnitude": datatype.SignMagnitude,
}

func (r *reader) encoding(e *element) (l leaf) {
	f, name := &l.field, e.attribute("encoding")
	shared := []string{"ErrorDetectCorrect", "ByteOrderList"}
	switch e.name {
	case "IntegerDataEncoding":
		r.only(e, append(shared, "DefaultCalibrator", "ContextCalibratorList")...)
		f.Bits = r.count(e, "sizeInBits", 8, 1, dictionary.PacketBits)
		if form, signed := signForms[strings.ToLower(name)]; signed {
			f.Kind, f.Sign = datatype.Signed, form
		} else if name != "" && !strings.EqualFold(name, "unsigned") {
			r.unsupported(e, "the integer encoding %s", name)
		}
		if f.Bits > 64 {
			f.Kind = datatype.Bytes // Too wide for a number, it is given in hex.
		}
	case "FloatDataEncoding":
		r.only(e, append(shared, "DefaultCalibrator", "ContextCalibratorList")...)
		f.Kind, f.Bits = datatype.Float, r.count(e, "sizeInBits", 32, 1, dictionary.PacketBits)
		if name = cmp.Or(name, "IEEE754"); !strings.HasPrefix(strings.ReplaceAll(strings.ToUpper(name), "-", ""), "IEEE754") || f.Bits != 16 && f.Bits != 32 && f.Bits != 64 {
			r.unsupported(e, "the float encoding %s of %d bits", name, f.Bits)
		}
	case "BinaryDataEncoding":
		r.only(e, append(shared, "SizeInBits", "ToBinaryTransformAlgorithm")...)
		if f.Kind = datatype.Bytes; r.failure == nil {
			f.Bits, l.size = r.integerValue(r.need(e, "SizeInBits"), 0)
		}
	case "StringDataEncoding":
		r.only(e, append(shared, "SizeInBits", "Variable")...)
		l = r.text(e)
	default:
		r.unsupported(e, "%s", e.name)
	}
	if order := e.attribute("bitOrder"); order != "" && order != "mostSignificantBitFirst" {
		r.unsupported(e, "bitOrder=%q", order)
	}
	if check := e.child("ErrorDetectCorrect"); check != nil {
		r.notices.Addf(r.place(check), "ErrorDetectCorrect is not supported, so the value is given unchecked")
	}
	r.applyByteOrder(f, e)
	if f.Kind.Numeric() {
		f.Calibration = r.calibration(e)
	}
	return l
}

func (r *reader) applyByteOrder(f *datatype.Field, e *element) {
	switch little := r.littleEndian(e); {
	case !little || f.Kind.Numeric() && f.Bits <= 8:
	case f.Kind == datatype.Text:
		if f.Form.Wide != nil && strings.EqualFold(e.attribute("encoding"), "UTF-16") {
			f.Form.Wide = binary.LittleEndian
		}
	case !f.Kind.Numeric() || f.Bits%8 != 0:
		r.unsupported(e, "a little-endian byte order for what is not a number of whole bytes")
	default:
		f.Order = datatype.Swapped
	}
}

// littleEndian reads XTCE 1.2's byteOrder or 1.1's ByteOrderList. A list gives each byte's significance in stream order.
func (r *reader) littleEndian(e *element) bool {
	at, feature, order := e, "byteOrder", e.attribute("byteOrder")
	var significance []string
	switch list := e.child("ByteOrderList"); {
	case list != nil:
		at, feature = list, list.name
		for _, b := range list.children {
			significance = append(significance, b.attribute("byteSignificance"))
		}
	case order == "" || order == "mostSignificantByteFirst":
		return false
	case order == "leastSignificantByteFirst":
		return true
	default:
		significance = strings.Split(order, ",")
	}
	rising, falling := true, true
	for i, text := range significance {
		n, err := numeral.ParseWithin(text, 0, len(significance))
		rising, falling = rising && err == nil && n == i, falling && err == nil && n == len(significance)-1-i
	}
	if !rising && !falling {
		r.unsupported(at, "the arbitrary byte order %s in %s", strings.Join(significance, ","), feature)
	}
	return !falling
}

var narrowCharsets = []string{"", "UTF-8", "US-ASCII", "ASCII", "ISO-8859-1", "WINDOWS-1252"}

func (r *reader) text(e *element) leaf {
	charset, form := strings.ToUpper(e.attribute("encoding")), new(datatype.TextForm)
	form.Wide = map[string]binary.ByteOrder{"UTF-16": binary.BigEndian, "UTF-16BE": binary.BigEndian, "UTF-16LE": binary.LittleEndian}[charset]
	if form.Wide == nil && !slices.Contains(narrowCharsets, charset) {
		r.unsupported(e, "the string encoding %s", e.attribute("encoding"))
	}
	l, size := leaf{field: datatype.Field{Kind: datatype.Text, Form: form}}, e.child("Variable")
	if size == nil {
		size = r.need(e, "SizeInBits")
	}
	r.only(size, "Fixed", "DynamicValue", "TerminationChar", "LeadingSize")
	terminator, tag := size.child("TerminationChar"), size.child("LeadingSize")
	if terminator != nil && terminator.text != "" && terminator.text != "00" {
		var err error
		if form.Terminator, err = numeral.ParseHex(terminator.text); err != nil || len(form.Terminator) == 0 || len(form.Terminator) > 4 {
			r.mistake(terminator, "TerminationChar %q is not one character in hex: write it like 0A", terminator.text)
		}
	}
	if tag != nil {
		bits := r.count(tag, "sizeInBitsOfSizeTag", 16, 1, 64)
		if form.TagBytes = bits / 8; bits%8 != 0 {
			r.unsupported(tag, "a LeadingSize of %d bits", bits)
		}
	}
	switch {
	case size.child("Fixed") != nil:
		l.field.Bits, l.size = r.integerValue(size.child("Fixed"), 0)
	case size.child("DynamicValue") != nil:
		l.size = r.dynamicValue(size.child("DynamicValue"))
	case terminator != nil || tag != nil:
		l.size = new(dynamic)
	case size != nil && r.failure == nil:
		r.mistake(size, "the string has no size: give it Fixed, DynamicValue, TerminationChar or LeadingSize")
	}
	return l
}
