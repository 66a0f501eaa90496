// Package textfile reads the files that people type, however their editor saved
// them, and collects the mistakes found in them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns a file of at most limit bytes as UTF-8 with \n for line ends.
func Read(path string, limit int) ([]byte, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// ReadBytes returns a file of at most limit bytes as it is.
func ReadBytes(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Explain(path, err)
	}
	defer file.Close()
	var data bytes.Buffer
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		return nil, Problem{File: path, Text: "this is a folder: name a file in it"}
	}
	if err == nil && info.Size() <= int64(limit) {
		data.Grow(int(info.Size()) + bytes.MinRead)
		_, err = data.ReadFrom(io.LimitReader(file, int64(limit)+1))
	}
	if err != nil {
		return nil, Explain(path, err)
	}
	if info.Size() > int64(limit) || data.Len() > limit {
		return nil, Problem{File: path, Text: fmt.Sprintf("the file is over the limit of %d bytes: check that it is the right one, or split it", limit)}
	}
	return data.Bytes(), nil
}

// Explain says why a file could not be opened or read.
func Explain(path string, err error) error {
	var failure *fs.PathError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Problem{File: path, Text: "there is no such file: check the path"}
	case errors.Is(err, fs.ErrPermission):
		return Problem{File: path, Text: "permission is denied: let this user read the file"}
	case errors.As(err, &failure):
		return Problem{File: path, Text: failure.Err.Error()}
	}
	return Problem{File: path, Text: err.Error()}
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// Decode converts a file's bytes as Read does. It follows a byte-order mark or
// an XML declaration, and does not guess at a code page.
func Decode(path string, data []byte) ([]byte, error) {
	if from := encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, Problem{File: path, Text: "the file's encoding is damaged: save it as UTF-8"}
		}
	}
	data = bytes.TrimRight(bytes.TrimLeft(data, "\uFEFF"), "\x1A")
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\r\n"), []byte("\n")), []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, Problem{File: path, Text: "this is a workbook or an archive, not text: save the sheet as CSV, or unpack it"}
	case bytes.IndexByte(data, 0) >= 0:
		return nil, Problem{File: path, Text: "this is binary data, not text: check that it is the right file"}
	case utf8.Valid(data):
		return data, nil
	}
	bad := 0
	for r, size := utf8.DecodeRune(data); r != utf8.RuneError || size != 1; r, size = utf8.DecodeRune(data[bad:]) {
		bad += size
	}
	return nil, Problem{path, 1 + bytes.Count(data[:bad], []byte("\n")),
		fmt.Sprintf("byte 0x%02X is not UTF-8, so the file is in some code page: save it as UTF-8", data[bad])}
}

// encodingOf returns nil for UTF-8.
func encodingOf(data []byte) encoding.Encoding {
	var b [4]byte
	copy(b[:], data)
	switch {
	case len(data) < 2:
		return nil
	case len(data) >= 4 && string(b[:]) == "\xFF\xFE\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case string(b[:]) == "\x00\x00\xFE\xFF":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case b[0] == 0xFF && b[1] == 0xFE, b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case b[0] == 0xFE && b[1] == 0xFF, b[0] == 0 && b[1] != 0 && b[2] == 0 && b[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	// An editor that saves UTF-8 leaves an old declaration in place, so it counts only for other bytes.
	if m := declaredEncoding.FindSubmatch(data[:min(len(data), 200)]); m != nil && !utf8.Valid(data) {
		if declared, _ := ianaindex.IANA.Encoding(string(m[1])); declared != unicode.UTF8 {
			return declared
		}
	}
	return nil
}
