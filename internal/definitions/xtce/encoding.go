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

// signForms has the spelling of XTCE 1.1, "compliment", as well.
var signForms = map[string]datatype.SignForm{
	"signed":         datatype.TwosComplement,
	"twoscomplement": datatype.TwosComplement,
	"twoscompliment": datatype.TwosComplement,
	"onescomplement": datatype.OnesComplement,
	"onescompliment": datatype.OnesComplement,
	"signmagnitude":  datatype.SignMagnitude,
}

// digitBits has the two forms of binary-coded decimal: a digit in each byte, or two.
var digitBits = map[string]int{"bcd": 8, "packedbcd": 4}

// encoding reads how a value lies in a packet.
func (r *reader) encoding(e *element) (l leaf) {
	if algorithm := e.child("FromBinaryTransformAlgorithm"); algorithm != nil {
		return r.unreadLeaf(e, algorithm)
	}
	allow := func(children ...string) {
		r.allowOnly(e, append(children, "ErrorDetectCorrect", "ByteOrderList", "ToBinaryTransformAlgorithm")...)
	}
	switch e.name {
	case "IntegerDataEncoding":
		allow("DefaultCalibrator", "ContextCalibratorList")
		l.field = r.integerField(e)
	case "FloatDataEncoding":
		allow("DefaultCalibrator", "ContextCalibratorList")
		l.field = r.floatField(e)
	case "BinaryDataEncoding":
		allow("SizeInBits")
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
	r.noteUnchecked(e)
	if r.littleEndian(e) {
		r.makeLittleEndian(&l.field, e)
	}
	r.bitOrder(&l.field, e)
	return l
}

func (r *reader) noteUnchecked(encoding *element) {
	if check := encoding.child("ErrorDetectCorrect"); check != nil {
		r.Notices.Addf(check.place(), "ErrorDetectCorrect is not supported, so the value is given unchecked")
	}
}

// unreadLeaf is for a value that only an algorithm can read. If its size is stated, it costs only itself.
func (r *reader) unreadLeaf(encoding, algorithm *element) (l leaf) {
	l.unread = &failure{cause: "a value that an algorithm reads", place: algorithm.place()}
	if encoding.name == "BinaryDataEncoding" {
		l.field.Bits, l.size = r.integerValue(encoding.child("SizeInBits"), -1)
	} else {
		l.field.Bits = r.wholeOr(encoding, "sizeInBits", 0, -1, dictionary.PacketBits)
	}
	if l.field.Bits <= 0 && l.size == nil {
		l.unread.cause += ", with no size"
		l.unread.sizeless = true
		r.fail(l.unread)
	}
	return l
}

// bitOrder reverses all the bits of a number whose least significant comes first, whatever its byte order.
func (r *reader) bitOrder(f *datatype.Field, encoding *element) {
	switch order := encoding.attribute("bitOrder"); {
	case order == "" || order == "mostSignificantBitFirst":
	case order != "leastSignificantBitFirst":
		r.mistake(encoding, "there is no bitOrder %q: write mostSignificantBitFirst or leastSignificantBitFirst", order)
	case !f.Kind.Numeric():
		r.unsupported(encoding, "leastSignificantBitFirst for what is not a number")
	default:
		if f.Bits > 8 && f.Order == datatype.BigEndian {
			r.Notices.Addf(encoding.place(), "leastSignificantBitFirst is taken to reverse all %d bits, "+
				"and not those of each byte", f.Bits)
		}
		f.Order = datatype.Reversed
	}
}

func (r *reader) integerField(e *element) datatype.Field {
	f := datatype.Field{Bits: r.wholeOr(e, "sizeInBits", 8, 1, dictionary.PacketBits)}
	name := cmp.Or(e.attribute("encoding"), "unsigned")
	if form, signed := signForms[strings.ToLower(name)]; signed {
		f.Kind = datatype.Signed
		f.Sign = form
	} else if bits := digitBits[strings.ToLower(name)]; bits != 0 {
		f.DigitBits = bits
		if bits == 8 && f.Bits > 8 && f.Bits%8 != 0 {
			r.mistake(e, "BCD has a digit in each byte, and %d bits are not whole bytes: write packedBCD", f.Bits)
		}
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
		if charset := strings.ToUpper(encoding.attribute("encoding")); charset == "UTF-16" || charset == "UTF-32" {
			f.Form.Wide = binary.LittleEndian
		}
		f.Form.TagOrder = datatype.Swapped
	case f.Kind.Numeric():
		// As in Yamcs and in a C struct, fields that are not whole bytes fill each byte from its low bit up.
		f.Order = datatype.LittleEndian
	case encoding.name == "BinaryDataEncoding": // Its bytes are given as they come.
	default:
		r.unsupported(encoding, "a little-endian integer of over 64 bits")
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
