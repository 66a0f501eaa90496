// Package textfile reads the files that people type, however their editor saved
// them, and collects the mistakes found in them. Start with Read, and then Problems.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Read returns a file of at most limit bytes as UTF-8 with \n for line ends.
func Read(path string, limit int) ([]byte, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// ReadTyped is Read for a file that a person typed, which may be in Windows-1252. A notice says when it is.
func ReadTyped(path string, limit int, notices *Problems) ([]byte, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	return DecodeTyped(path, data, notices)
}

// ReadStart returns the text in the first size bytes of a file, by which to tell what it holds.
// Only its ASCII is sure to be right. It is empty if the file is not text.
func ReadStart(path string, size int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Explain(path, err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, int64(size)))
	if err != nil {
		return nil, Explain(path, err)
	}
	text, _ := unify(path, data)
	return text, nil
}

// ReadBytes returns a file of at most limit bytes as it is.
func ReadBytes(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, Explain(path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, Explain(path, err)
	}
	if info.IsDir() {
		return nil, Problem{File: path, Text: "this is a folder: name a file in it"}
	}
	if info.Size() > int64(limit) {
		return nil, overLimit(path, limit)
	}
	var data bytes.Buffer
	data.Grow(int(info.Size()) + bytes.MinRead)
	if _, err := data.ReadFrom(io.LimitReader(file, int64(limit)+1)); err != nil {
		return nil, Explain(path, err)
	}
	if data.Len() > limit { // A pipe has no size, and a file can grow.
		return nil, overLimit(path, limit)
	}
	return data.Bytes(), nil
}

func overLimit(path string, limit int) error {
	text := fmt.Sprintf("the file is over the limit of %d bytes: check that it is the right one, or split it", limit)
	return Problem{File: path, Text: text}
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
