package textfile

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\uFEFF"
	dosEndOfFile  = "\x1A"
	zipMagic      = "PK\x03\x04"       // starts an .xlsx too
	oleMagic      = "\xD0\xCF\x11\xE0" // starts an .xls

	// declarationBytes is how far into a file an XML declaration is looked for.
	declarationBytes = 200
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// Decode converts a file's bytes as Read does. It follows a byte-order mark or
// an XML declaration, and does not guess at a code page.
func Decode(path string, data []byte) ([]byte, error) {
	text, err := unify(path, data)
	if err != nil || utf8.Valid(text) {
		return text, err
	}
	return nil, notUTF8(path, text, "so the file is in some code page: save it as UTF-8")
}

// DecodeTyped is Decode for a file that a person typed. It takes one that is not UTF-8 to be in Windows-1252,
// as spreadsheets and older editors save it, and adds a notice that says so.
func DecodeTyped(path string, data []byte, notices *Problems) ([]byte, error) {
	text, err := unify(path, data)
	if err != nil || utf8.Valid(text) {
		return text, err
	}
	converted, err := charmap.Windows1252.NewDecoder().Bytes(text)
	// Five bytes stand for nothing in Windows-1252. And a file with a byte-order mark has said what it is.
	if err != nil || bytes.ContainsRune(converted, utf8.RuneError) || hasPrefix(data, byteOrderMark) {
		return nil, notUTF8(path, text, "and the file is not in Windows-1252 either: save it as UTF-8")
	}
	notices.Add(notUTF8(path, text, "so the file is assumed to be in Windows-1252: if it is not, save it as UTF-8"))
	return converted, nil
}

// unify applies the encoding that a file declares, and evens out its start, its end and its line ends.
// The result may still not be UTF-8.
func unify(path string, data []byte) ([]byte, error) {
	if from := encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, Problem{File: path, Text: "the file's encoding is damaged: save it as UTF-8"}
		}
	}
	data = bytes.TrimLeft(data, byteOrderMark)
	data = bytes.TrimRight(data, dosEndOfFile)
	data = unifyLineEnds(data)
	problem := Problem{File: path}
	switch {
	case hasPrefix(data, zipMagic) || hasPrefix(data, oleMagic):
		problem.Text = "this is a workbook or an archive, not text: save the sheet as CSV, or unpack it"
	case bytes.IndexByte(data, 0) >= 0:
		problem.Text = "this is binary data, not text: check that it is the right file"
	default:
		return data, nil
	}
	return nil, problem
}

// notUTF8 names the first byte of a text that is not UTF-8, and what follows from that.
func notUTF8(path string, text []byte, consequence string) Problem {
	bad := firstInvalidByte(text)
	return Problem{
		File: path,
		Line: 1 + bytes.Count(text[:bad], []byte("\n")),
		Text: fmt.Sprintf("byte 0x%02X is not UTF-8, %s", text[bad], consequence),
	}
}

func hasPrefix(data []byte, prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }

func unifyLineEnds(data []byte) []byte {
	if bytes.IndexByte(data, '\r') < 0 {
		return data
	}
	// The first is a Windows line end that was converted a second time.
	for _, lineEnd := range []string{"\r\r\n", "\r\n", "\r"} {
		data = bytes.ReplaceAll(data, []byte(lineEnd), []byte("\n"))
	}
	return data
}

// firstInvalidByte takes data that is not valid UTF-8.
func firstInvalidByte(data []byte) int {
	at := 0
	for {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
}

// encodingOf returns nil for UTF-8.
func encodingOf(data []byte) encoding.Encoding {
	if len(data) < 2 {
		return nil
	}
	// UTF-16 with no byte-order mark shows by the zero halves of its first two characters.
	var b [4]byte
	copy(b[:], data)
	zerosFollow := b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0
	zerosLead := b[0] == 0 && b[1] != 0 && b[2] == 0 && b[3] != 0
	switch {
	case hasPrefix(data, "\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case hasPrefix(data, "\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case hasPrefix(data, "\xFF\xFE") || zerosFollow:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case hasPrefix(data, "\xFE\xFF") || zerosLead:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	// An editor that saves UTF-8 leaves an old declaration in place, so it counts only for other bytes.
	match := declaredEncoding.FindSubmatch(data[:min(len(data), declarationBytes)])
	if match == nil || utf8.Valid(data) {
		return nil
	}
	declared, _ := ianaindex.IANA.Encoding(string(match[1])) // An unknown name gives nil.
	if declared == unicode.UTF8 {
		return nil
	}
	return declared
}
