package recording

import (
	"bufio"
	"bytes"
	"encoding/binary"
)

// A file of cFS's Data Storage application begins with the 64-byte header of all cFE files. Then come
// 12 bytes of its own, and the file's name on board in a field whose size is the mission's longest path.
const (
	cfeMagic         = "cFE1"
	cfeHeaderSize    = 64
	storageSubtype   = 12345
	storageNameStart = cfeHeaderSize + 12
	usualNameSize    = 64
	longestNameSize  = 256
)

// skipStorageHeader passes over the headers of a Data Storage file, and returns
// their length, which is 0 for other files.
func skipStorageHeader(file *bufio.Reader) int {
	if magic, _ := file.Peek(len(cfeMagic)); string(magic) != cfeMagic {
		return 0
	}
	start, _ := file.Peek(storageNameStart + longestNameSize)
	if len(start) < storageNameStart || binary.BigEndian.Uint32(start[len(cfeMagic):]) != storageSubtype {
		return 0
	}
	skipped, _ := file.Discard(storageNameStart + nameFieldSize(start[storageNameStart:]))
	return skipped
}

// nameFieldSize finds the end of a name and its padding. No cFS packet starts with a
// zero, but a recorder's prefix may, so a few zeros past the usual size are not padding.
func nameFieldSize(field []byte) int {
	const longestPrefix = 15
	nameEnd := max(bytes.IndexByte(field, 0), 0)
	size := len(field) - len(bytes.TrimLeft(field[nameEnd:], "\x00"))
	if size > usualNameSize && size <= usualNameSize+longestPrefix {
		return usualNameSize
	}
	return size
}
