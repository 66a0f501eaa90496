package recording

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// Stdin is the path that means standard input.
const Stdin = "-"

// Source reads files one after another as one stream, and unpacks those that are gzipped.
type Source struct {
	stdin   io.Reader
	paths   []string
	size    int64
	read    atomic.Int64
	name    string
	current io.Reader
	file    *os.File
}

// Open checks that the files exist. A folder stands for the files in it, in order of name.
func Open(paths []string, stdin io.Reader) (*Source, error) {
	s := &Source{stdin: stdin}
	for _, path := range paths {
		if err := s.add(path, true); err != nil {
			return nil, err
		}
	}
	if len(s.paths) == 0 {
		return nil, fmt.Errorf("%s: there are no files in it: name a recording", strings.Join(paths, ", "))
	}
	return s, nil
}

func (s *Source) add(path string, named bool) error {
	if path == Stdin {
		s.paths, s.size = append(s.paths, path), -1
		return nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return textfile.Explain(path, err)
	}
	if !info.IsDir() {
		if s.paths = append(s.paths, path); s.size >= 0 && info.Mode().IsRegular() {
			s.size += info.Size()
		} else {
			s.size = -1
		}
		return nil
	}
	if !named {
		return nil
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			err = errors.Join(err, s.add(filepath.Join(path, entry.Name()), false))
		}
	}
	return err
}

// Progress returns how many bytes have been read, before unpacking, and how many there are, or -1.
func (s *Source) Progress() (read, size int64) { return s.read.Load(), s.size }

// Read gives the next bytes.
func (s *Source) Read(b []byte) (n int, err error) {
	for n == 0 && err == nil {
		if s.current == nil {
			if len(s.paths) == 0 {
				return 0, io.EOF
			}
			err = s.openNext()
			continue
		}
		if n, err = s.current.Read(b); errors.Is(err, io.EOF) {
			s.current, err = nil, s.Close()
		}
	}
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader):
		return n, fmt.Errorf("%s: the gzip data is cut short or damaged (%w): copy the file again", s.name, err)
	}
	return n, textfile.Explain(s.name, err)
}

func (s *Source) openNext() (err error) {
	s.name, s.paths = s.paths[0], s.paths[1:]
	raw := s.stdin
	if s.name != Stdin {
		if s.file, err = os.Open(s.name); err != nil {
			return err
		}
		raw = s.file
	}
	buffered := bufio.NewReaderSize(counting{raw, &s.read}, 32<<10)
	s.current = buffered
	switch magic, _ := buffered.Peek(4); {
	case strings.HasPrefix(string(magic), "\x1F\x8B\x08"):
		s.current, err = gzip.NewReader(buffered)
	case string(magic) == "PK\x03\x04" || string(magic) == "\x28\xB5\x2F\xFD" || string(magic) == "\xFD7zX":
		err = errors.New("this is a zip, zstd or xz archive: unpack it first, or pipe it in and give - as the file")
	}
	return err
}

// Close closes the file that is being read.
func (s *Source) Close() error {
	file := s.file
	if s.file = nil; file == nil {
		return nil
	}
	return file.Close()
}

type counting struct {
	io.Reader
	total *atomic.Int64
}

func (c counting) Read(b []byte) (int, error) {
	n, err := c.Reader.Read(b)
	c.total.Add(int64(n))
	return n, err
}
