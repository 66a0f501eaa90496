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
func (d device) open() (Line, error) {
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
	line, err := d.setUp(path, file)
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	conn := &deviceConn{Line: newLibraryLine(line), closed: make(chan struct{})}
	if runtime.GOOS == "linux" {
		conn.Line = fileLine{File: file}
	}
	stale := readStale(file)
	conn.release = sync.OnceValue(func() error {
		close(conn.closed)
		return closeBoth(conn.Line, file, line)
	})
	conn.watcher.Go(func() { conn.followPath(d.path, identity) })
	return withStale{conn, stale}, nil
}

// setUp locks a device, and returns the library's handle with every setting made.
func (d device) setUp(path string, file *os.File) (serial.Port, error) {
	if err := lock(file); err != nil {
		return nil, err
	}
	line, err := serial.Open(path, &d.line.Mode)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(setModemLines(line, d.line), finishSetup(file, d.line)); err != nil {
		_ = line.Close()
		return nil, err
	}
	return line, nil
}

// closeBoth closes the two handles of a device, of which used does the I/O.
func closeBoth(used Line, file *os.File, line serial.Port) error {
	if _, usesFile := used.(fileLine); usesFile {
		return errors.Join(used.Close(), line.Close())
	}
	return errors.Join(file.Close(), used.Close())
}

// readStale returns the input that is waiting in a device which has just been opened.
func readStale(file *os.File) (stale []byte) {
	const most = 256 << 10 // bytes, which is more than a driver keeps, so that a flood ends the loop
	time.Sleep(staleWait)
	buffer := make([]byte, 4<<10)
	_ = control(file, func(fd int) error {
		for len(stale) < most {
			n, err := syscall.Read(fd, buffer)
			if n <= 0 {
				return err
			}
			stale = append(stale, buffer[:n]...)
		}
		return nil
	})
	return stale
}

// fileLine is a device whose I/O goes through our own handle.
type fileLine struct {
	opaque
	*os.File
}

func (l fileLine) WriteBy(b []byte, limit time.Time) (int, error) { return writeBy(l.File, b, limit) }

func (l fileLine) Output() (Output, error) { return terminalOutput(l.File) }

// Discard leaves alone a driver that shows no queue. A pseudo-terminal would lose bytes that count as written.
func (l fileLine) Discard() bool {
	output, err := l.Output()
	if err == nil && output.Unconfirmed > 0 {
		err = flushTerminal(l.File)
	}
	return err == nil
}

func lock(file *os.File) error {
	return control(file, func(fd int) error {
		if errors.Is(syscall.Flock(fd, syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
			return errBusy
		}
		return nil
	})
}

type deviceConn struct {
	Line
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
