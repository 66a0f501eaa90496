//go:build unix

package paramstore

import (
	"errors"
	"io"
	"os"
	"syscall"
)

// lockFile holds a lock until it is closed or the process ends.
func lockFile(path string) (io.Closer, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|os.O_CREATE, 0o644)
	if err != nil {
		return nil, err
	}
	// Any other failure is ignored, so that a file system with no locks can still hold a table.
	err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		_ = file.Close()
		return nil, errLocked
	}
	return file, nil
}
