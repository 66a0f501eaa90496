package testkit

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"
)

// AsSaved returns a text as editors save it: clean, with a byte-order mark, with other line ends, and in UTF-16.
func AsSaved(clean string) []string {
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide := func(text string, order binary.AppendByteOrder) string {
		var b []byte
		for _, unit := range utf16.Encode([]rune(text)) {
			b = order.AppendUint16(b, unit)
		}
		return string(b)
	}
	return []string{
		clean,
		"\uFEFF" + windows,
		strings.ReplaceAll(clean, "\n", "\r"),
		strings.TrimSpace(clean),
		wide("\uFEFF"+windows, binary.LittleEndian),
		wide("\uFEFF"+clean, binary.BigEndian),
		wide(windows, binary.LittleEndian),
	}
}
