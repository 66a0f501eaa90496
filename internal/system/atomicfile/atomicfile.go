// Package atomicfile writes a file so that its name never holds a part of it.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const suffix = ".partial"

// File is written under a hidden name until Commit.
type File struct {
	*os.File
	final string
}

// Create begins a file, which keeps the permissions of any that it will replace.
func Create(path string) (*File, error) {
	folder, name := filepath.Split(path)
	file, err := os.OpenFile(filepath.Join(folder, "."+name+"."+rand.Text()[:8]+suffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return nil, err
	}
	if old, err := os.Stat(path); err == nil {
		_ = file.Chmod(old.Mode().Perm())
	}
	return &File{file, path}, nil
}

// ErrNotDurable means that the file has its name, but a power cut could undo that.
var ErrNotDurable = errors.New("the folder could not be synced")

// Commit syncs the file, gives it its name and syncs the folder.
func (f *File) Commit() error {
	err := errors.Join(f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(f.Name(), f.final)
	}
	if err != nil {
		f.Discard()
		return err
	}
	if runtime.GOOS == "windows" {
		return nil // A folder cannot be synced there.
	}
	folder, err := os.Open(filepath.Dir(f.final))
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if err != nil {
		return errors.Join(ErrNotDurable, err)
	}
	return nil
}

// Discard removes the file, unless it was committed.
func (f *File) Discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

// Write replaces a whole file.
func Write(path string, data []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if _, err := f.Write(data); err != nil {
		f.Discard()
		return err
	}
	return f.Commit()
}

// Leftover reports whether a file's name is that of an unfinished one, and what its name was to be.
func Leftover(name string) (final string, is bool) {
	rest, hidden := strings.CutPrefix(name, ".")
	rest, partial := strings.CutSuffix(rest, suffix)
	return strings.TrimSuffix(rest, filepath.Ext(rest)), hidden && partial
}
