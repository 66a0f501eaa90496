package paramstore

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
)

var errLocked = errors.New("locked")

// storage is where the table and its history last: in a file and the files beside it, or with no path only in memory.
type storage struct {
	path string
	log  *slog.Logger
	lock io.Closer // nil until the folder can be written

	mu      sync.Mutex
	table   []byte
	stored  bool // the table came from a file or an upload, and is not the zeros of a new store
	history []entry
}

// checkFile returns an error if a file exists and cannot be the table.
func checkFile(path string, size int) error {
	switch info, err := os.Stat(path); {
	case path == "" || errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return textfile.Explain(path, err)
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a plain file: give --file the name of a file, inside a folder or volume", path)
	case info.Size() != int64(size):
		return fmt.Errorf("%s has %d bytes and --table-bytes is %d: correct the flag, or move the file aside; it has not been changed", path, info.Size(), size)
	}
	return nil
}

func openStorage(path string, size int, log *slog.Logger) (*storage, error) {
	s := &storage{path: path, log: log, table: make([]byte, size)}
	if path == "" {
		log.Warn("the table lives in memory and is lost when the service stops: give --file to keep it")
		return s, nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		s.path = target // The file is replaced, not the link to it.
	}
	if err := s.takeLock(); errors.Is(err, errLocked) {
		return nil, err
	} else if err != nil {
		log.Warn("uploads will fail until the table's folder can be written", "cause", err)
	}
	table, err := os.ReadFile(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		log.Info("there is no table yet, so it is zeros until one is uploaded", "file", s.path)
	case err != nil || len(table) != size:
		s.close()
		return nil, errors.Join(err, checkFile(s.path, size))
	default:
		s.table, s.stored = table, true
	}
	s.readHistory()
	return s, nil
}

func (s *storage) takeLock() (err error) {
	if s.lock != nil {
		return nil
	}
	if err = os.MkdirAll(filepath.Dir(s.path), 0o755); err == nil {
		s.lock, err = lockFile(s.path + ".lock")
	}
	if errors.Is(err, errLocked) {
		return fmt.Errorf("%s is %w by another store, and two cannot share a file: stop it, or give this one another --file", s.path, err)
	}
	return err
}

func (s *storage) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.lock != nil {
		_ = s.lock.Close()
		s.lock = nil
	}
}

// save returns once the table would survive a power cut. If it fails, the old table stays.
func (s *storage) save(table []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.write(table); err != nil {
		return fmt.Errorf("the table could not be saved to %s, so the old one stays (%w): free some space, or make its folder writable", s.path, err)
	}
	s.table, s.stored = table, true
	s.remember(table)
	return nil
}

func (s *storage) write(table []byte) error {
	if s.path == "" {
		return nil
	}
	if err := s.takeLock(); err != nil {
		return err
	}
	if info, err := os.Stat(s.path); err == nil && info.Mode().Perm()&0o222 == 0 {
		return errors.New("the file is read-only") // Renaming over it would succeed, against its owner's wish.
	}
	err := atomicfile.Write(s.path, table)
	if errors.Is(err, atomicfile.ErrNotDurable) {
		_ = atomicfile.Write(s.path, s.table)
	}
	return err
}

// damage says so if the stored table fails its CRC.
func (s *storage) damage() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if summary := summarize(s.table); s.stored && !summary.GetCrcValid() {
		return fmt.Sprintf("THE STORED TABLE IS DAMAGED: its header has CRC %04X and its content gives %04X; upload a table, or run `umbilical table rollback`",
			summary.GetCrc(), summary.GetComputedCrc())
	}
	return ""
}

func (s *storage) isCurrent(e entry) bool {
	table, err := e.read()
	return err == nil && bytes.Equal(table, s.table)
}
