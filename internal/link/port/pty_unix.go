//go:build unix

package port

import (
	"errors"
	"os"
	"syscall"

	"github.com/creack/pty"
	"golang.org/x/term"
)

// NewPseudoTerminal returns the far end of a new raw serial line, and the path of its device.
// Closing the far end is like unplugging the device.
func NewPseudoTerminal() (far Conn, path string, err error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, "", err
	}
	defer master.Close()
	// Only a non-blocking duplicate lets Close release a Read. The lock keeps it from a child process.
	syscall.ForkLock.RLock()
	fd, err := syscall.Dup(int(master.Fd()))
	syscall.CloseOnExec(fd)
	syscall.ForkLock.RUnlock()
	if err == nil {
		err = syscall.SetNonblock(fd, true)
	}
	if err == nil {
		_, err = term.MakeRaw(int(slave.Fd()))
	}
	// The slave stays open here, or the master would read EIO whenever the bridge has it closed.
	t := terminal{os.NewFile(uintptr(fd), master.Name()), slave}
	if err != nil {
		return nil, "", errors.Join(err, t.Close())
	}
	return t, slave.Name(), nil
}

type terminal struct {
	*os.File
	slave *os.File
}

func (t terminal) Close() error { return errors.Join(t.File.Close(), t.slave.Close()) }
