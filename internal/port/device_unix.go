//go:build unix

package port

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
	"time"

	"go.bug.st/serial"
)

// pathCheck is how often an open device's path is looked at, in case it now leads elsewhere.
const pathCheck = 500 * time.Millisecond

// open takes two handles. The library's sets the line up. Ours holds an flock,
// which unlike the library's exclusive mode also stops root, and on Linux does
// the I/O, because closing it releases a blocked write.
func (d device) open() (Conn, error) {
	path, err := filepath.EvalSymlinks(d.path)
	if err != nil {
		return nil, err
	}
	identity, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if identity.IsDir() {
		return nil, errDirectory
	}
	file, err := os.OpenFile(path, os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	var line serial.Port
	if err = lock(file); err == nil {
		line, err = serial.Open(path, &d.line)
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	conn := &deviceConn{Conn: libraryConn{line}, closed: make(chan struct{})}
	if runtime.GOOS == "linux" {
		conn.Conn = file
	}
	conn.release = sync.OnceValue(func() error {
		close(conn.closed)
		return errors.Join(file.Close(), line.Close())
	})
	conn.watcher.Go(func() { conn.followPath(d.path, identity) })
	return conn, nil
}

func lock(file *os.File) (failure error) {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	err = raw.Control(func(fd uintptr) {
		if errors.Is(syscall.Flock(int(fd), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
			failure = errBusy
		}
	})
	return errors.Join(err, failure)
}

type deviceConn struct {
	Conn
	closed  chan struct{}
	release func() error
	watcher sync.WaitGroup
}

func (c *deviceConn) Close() error {
	defer c.watcher.Wait()
	return c.release()
}

func (c *deviceConn) followPath(path string, opened os.FileInfo) {
	ticker := time.NewTicker(pathCheck)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			if now, err := os.Stat(path); err == nil && !os.SameFile(now, opened) {
				_ = c.release()
			}
		case <-c.closed:
			return
		}
	}
}
