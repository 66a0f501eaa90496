package datatype

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Charset is how the characters of a string are encoded.
type Charset uint8

// The charsets.
const (
	Unicode Charset = iota // UTF-8, or UTF-16 if the form is Wide
	Latin1
	Windows1252
	UTF32 // in the byte order of Wide
)

// TextForm is how a Text field's bytes hold a string.
type TextForm struct {
	Charset    Charset
	Wide       binary.ByteOrder // set for UTF-16 and UTF-32; a byte-order mark overrides it
	Terminator []byte           // ends the string; nil means a zero character
	TagBytes   int              // if not 0, that many bytes come first and give the string's length in bytes
	TagOrder   Order
	Padded     bool // it has no terminator: zeros at its end are padding, and any other is a character
}

var plainText TextForm

// unit returns the bytes in a code unit.
func (t *TextForm) unit() int {
	switch {
	case t.Charset == UTF32:
		return 4
	case t.Wide != nil:
		return 2
	}
	return 1
}

func (t *TextForm) terminator() string {
	if t.Terminator == nil {
		return "\x00\x00\x00\x00"[:t.unit()]
	}
	return string(t.Terminator)
}

// Text returns the string in a field's bytes. Bytes that are not UTF-8 are read as Latin-1. t may be nil.
func (t *TextForm) Text(content []byte) string {
	if t == nil {
		t = &plainText
	}
	content = t.characters(content)
	switch {
	case t.Charset == UTF32:
		return utf32Text(content, t.Wide)
	case t.Wide != nil:
		return wideText(content, t.Wide)
	case t.Charset == Unicode && utf8.Valid(content):
		return string(content)
	}
	table := charmap.ISO8859_1
	if t.Charset == Windows1252 {
		table = charmap.Windows1252
	}
	runes := make([]rune, len(content))
	for i, b := range content {
		runes[i] = table.DecodeByte(b)
	}
	return string(runes)
}

// characters returns a field's bytes without their tag, terminator or padding.
func (t *TextForm) characters(content []byte) []byte {
	switch {
	case t.TagBytes > len(content):
		return nil
	case t.TagBytes > 0:
		declared := t.readTag(content, 0)
		content = content[t.TagBytes:]
		return content[:min(declared, uint64(len(content)))]
	case t.Padded:
		zero := t.terminator()
		for len(content) >= len(zero) && string(content[len(content)-len(zero):]) == zero {
			content = content[:len(content)-len(zero)]
		}
		return content
	}
	if end := t.find(content, 0); end >= 0 {
		return content[:end]
	}
	return content
}

func (t *TextForm) readTag(b []byte, offset int) uint64 {
	tag := Field{Bits: 8 * t.TagBytes, Order: t.TagOrder}
	return tag.readBits(b, offset)
}

func utf32Text(content []byte, order binary.ByteOrder) string {
	if len(content) >= 4 {
		switch string(content[:4]) {
		case "\x00\x00\xFE\xFF":
			order = binary.BigEndian
			content = content[4:]
		case "\xFF\xFE\x00\x00":
			order = binary.LittleEndian
			content = content[4:]
		}
	}
	runes := make([]rune, len(content)/4)
	for i := range runes {
		runes[i] = rune(order.Uint32(content[4*i:]))
	}
	return string(runes)
}

func wideText(content []byte, order binary.ByteOrder) string {
	if len(content) >= 2 {
		switch string(content[:2]) {
		case "\xFE\xFF":
			order = binary.BigEndian
			content = content[2:]
		case "\xFF\xFE":
			order = binary.LittleEndian
			content = content[2:]
		}
	}
	units := make([]uint16, len(content)/2)
	for i := range units {
		units[i] = order.Uint16(content[2*i:])
	}
	return string(utf16.Decode(units))
}

// find returns how many bytes precede the terminator, looking from a bit offset, or -1.
func (t *TextForm) find(b []byte, offset int) int {
	terminator := t.terminator()
	for n := 0; offset+8*(n+len(terminator)) <= 8*len(b); n += t.unit() {
		matched := 0
		for matched < len(terminator) && byte(readBig(b, offset+8*(n+matched), 8)) == terminator[matched] {
			matched++
		}
		if matched == len(terminator) {
			return n
		}
	}
	return -1
}

// Measure returns the bits of a string at a bit offset of b, with its tag or terminator, or -1 if b shows no end
// to it. A tag's length is only checked against all of b, so the caller must still see that the string fits.
func (t *TextForm) Measure(b []byte, offset int) int {
	if t.TagBytes == 0 {
		length := t.find(b, offset)
		if length < 0 {
			return -1
		}
		return 8 * (length + len(t.terminator()))
	}
	if offset+8*t.TagBytes > 8*len(b) {
		return -1
	}
	length := t.readTag(b, offset)
	if length > uint64(len(b)) {
		return -1
	}
	return 8 * (t.TagBytes + int(length))
}
