package xtce

import (
	"encoding/binary"
	"math"
	"path"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// charsets has the form of each encoding, by its name in upper case.
var charsets = map[string]datatype.TextForm{
	"":             {},
	"UTF-8":        {},
	"US-ASCII":     {},
	"ASCII":        {},
	"ISO-8859-1":   {Charset: datatype.Latin1},
	"WINDOWS-1252": {Charset: datatype.Windows1252},
	"UTF-16":       {Wide: binary.BigEndian},
	"UTF-16BE":     {Wide: binary.BigEndian},
	"UTF-16LE":     {Wide: binary.LittleEndian},
	"UTF-32":       {Charset: datatype.UTF32, Wide: binary.BigEndian},
	"UTF-32BE":     {Charset: datatype.UTF32, Wide: binary.BigEndian},
	"UTF-32LE":     {Charset: datatype.UTF32, Wide: binary.LittleEndian},
}

// yamcsIgnore is what a DynamicValue names when it is there only because XTCE 1.2's schema asks for one.
const yamcsIgnore = "_yamcs_ignore"

// maxCharacterBytes is the size of the longest character in any of them.
const maxCharacterBytes = 4

// stringLeaf reads a StringDataEncoding.
func (r *reader) stringLeaf(e *element) leaf {
	form, known := charsets[strings.ToUpper(e.attribute("encoding"))]
	if !known {
		r.unsupported(e, "the string encoding %s", e.attribute("encoding"))
	}
	size := e.child("Variable")
	if size == nil {
		size = r.need(e, "SizeInBits")
	}
	r.allowOnly(size, "Fixed", "FixedValue", "DynamicValue", "DiscreteLookupList", "TerminationChar", "LeadingSize")
	terminator, tag := size.child("TerminationChar"), size.child("LeadingSize")
	if terminator != nil {
		form.Terminator = r.terminator(terminator)
	}
	if tag != nil {
		form.TagBytes = r.tagBytes(tag)
	}
	form.Padded = terminator == nil && tag == nil

	l := leaf{field: datatype.Field{Kind: datatype.Text, Form: &form}}
	switch buffer := bufferSize(size); {
	case buffer != nil:
		l.field.Bits, l.size = r.integerValue(buffer, 0)
	case !form.Padded:
		l.size = new(dynamic)
	case size != nil && r.failure == nil:
		r.mistake(size, "the string has no size: give it Fixed, DynamicValue, TerminationChar or LeadingSize")
	}
	if most := r.wholeOr(size, "maxSizeInBits", 0, 0, math.MaxInt32); most > 0 && l.size != nil {
		// Tools differ on whether the leading size counts towards the maximum, so it is not held against a string.
		l.size.most = most + 8*form.TagBytes
	}
	return l
}

// bufferSize returns an element whose one child gives the room that a string takes, or nil if nothing does.
func bufferSize(size *element) *element {
	for _, c := range size.all() {
		ignored := path.Base(c.child("ParameterInstanceRef").attribute("parameterRef")) == yamcsIgnore
		switch {
		case c.name == "Fixed":
			return c
		case c.name == "FixedValue", c.name == "DiscreteLookupList", c.name == "DynamicValue" && !ignored:
			holder := *size
			holder.children = []*element{c}
			return &holder
		}
	}
	return nil
}

// terminator reads a TerminationChar. It returns nil for a zero character, whose width the charset decides.
func (r *reader) terminator(e *element) []byte {
	digits := e.text
	if len(digits) == 1 {
		digits = "0" + digits
	}
	if digits == "" || digits == "00" {
		return nil
	}
	character, err := numeral.ParseHex(digits)
	if err != nil || len(character) == 0 || len(character) > maxCharacterBytes {
		r.mistake(e, "TerminationChar %q is not one character in hex: write it like 0A", e.text)
	}
	return character
}

// tagBytes reads the width of a LeadingSize.
func (r *reader) tagBytes(e *element) int {
	bits := r.wholeOr(e, "sizeInBitsOfSizeTag", 16, 1, 64)
	if bits%8 != 0 {
		r.unsupported(e, "a LeadingSize of %d bits", bits)
	}
	return bits / 8
}
