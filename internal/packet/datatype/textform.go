package datatype

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

// TextForm is how a Text field's bytes hold a string.
type TextForm struct {
	Wide       binary.ByteOrder // set for UTF-16; a byte-order mark overrides it
	Terminator []byte           // ends the string; nil means a zero character
	TagBytes   int              // if not 0, that many bytes come first and give the string's length in bytes
}

var plainText TextForm

// unit returns the bytes in a code unit.
func (t *TextForm) unit() int {
	if t.Wide != nil {
		return 2
	}
	return 1
}

func (t *TextForm) terminator() string {
	if t.Terminator == nil {
		return "\x00\x00"[:t.unit()]
	}
	return string(t.Terminator)
}

// Text returns the string in a field's bytes. Bytes that are not UTF-8 are read as Latin-1. t may be nil.
func (t *TextForm) Text(content []byte) string {
	if t == nil {
		t = &plainText
	}
	if tag := min(t.TagBytes, len(content)); tag > 0 {
		declared := readBig(content, 0, 8*tag)
		content = content[tag:]
		content = content[:min(declared, uint64(len(content)))]
	} else if end := t.find(content, 0); end >= 0 {
		content = content[:end]
	}
	if t.Wide != nil {
		return wideText(content, t.Wide)
	}
	if utf8.Valid(content) {
		return string(content)
	}
	runes := make([]rune, len(content))
	for i, b := range content {
		runes[i] = rune(b)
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
	length := readBig(b, offset, 8*t.TagBytes)
	if length > uint64(len(b)) {
		return -1
	}
	return 8 * (t.TagBytes + int(length))
}
