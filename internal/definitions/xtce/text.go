package xtce

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

var (
	narrowCharsets = []string{"", "UTF-8", "US-ASCII", "ASCII", "ISO-8859-1", "WINDOWS-1252"}
	wideCharsets   = map[string]binary.ByteOrder{
		"UTF-16":   binary.BigEndian,
		"UTF-16BE": binary.BigEndian,
		"UTF-16LE": binary.LittleEndian,
	}
)

// maxCharacterBytes is the size of the longest character in any of them.
const maxCharacterBytes = 4

// stringLeaf reads a StringDataEncoding.
func (r *reader) stringLeaf(e *element) leaf {
	charset := strings.ToUpper(e.attribute("encoding"))
	form := &datatype.TextForm{Wide: wideCharsets[charset]}
	if form.Wide == nil && !slices.Contains(narrowCharsets, charset) {
		r.unsupported(e, "the string encoding %s", e.attribute("encoding"))
	}
	size := e.child("Variable")
	if size == nil {
		size = r.need(e, "SizeInBits")
	}
	r.allowOnly(size, "Fixed", "DynamicValue", "TerminationChar", "LeadingSize")
	terminator, tag := size.child("TerminationChar"), size.child("LeadingSize")
	if terminator != nil {
		form.Terminator = r.terminator(terminator)
	}
	if tag != nil {
		form.TagBytes = r.tagBytes(tag)
	}

	l := leaf{field: datatype.Field{Kind: datatype.Text, Form: form}}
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

// terminator reads a TerminationChar. It returns nil for a zero character, whose width the charset decides.
func (r *reader) terminator(e *element) []byte {
	if e.text == "" || e.text == "00" {
		return nil
	}
	character, err := numeral.ParseHex(e.text)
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
