package port

import (
	"errors"
	"io"
	"os"
	"syscall"
	"time"
)

// Line is a Conn that also tells what the operating system holds for it, which a
// bridge needs to keep a telecommand from being late. A caller uses Write or WriteBy, not both.
type Line interface {
	Conn
	// Peer returns the address of a TCP peer, or "".
	Peer() string
	// Stale returns the bytes that were waiting when a device was opened. Read does not give them.
	Stale() []byte
	// WriteBy writes what the system accepts before a time. A short write is no error.
	WriteBy(b []byte, limit time.Time) (int, error)
	// Output tells how much of what was written the system still holds.
	Output() (Output, error)
	// Input tells how much has come, and whether more can.
	Input() Input
	// Discard takes back the output that the system holds, and reports whether it could.
	// On TCP that resets the connection, after which Read gives what had come, and then ErrReset.
	Discard() bool
	// DiscardOnExit chooses whether the system discards its output if this process is killed.
	DiscardOnExit(discard bool)
}

// Output counts the last bytes that were written. Both are 0 where the system does not say.
type Output struct {
	Unsent      int // those that have not begun to leave
	Unconfirmed int // those, and on TCP also the ones that the peer has not acknowledged
}

// Input is the state of a TCP connection's input, where the system says.
type Input struct {
	Received uint64 // the bytes that have come since it opened
	Unread   int    // those of them that are not yet read
	HungUp   bool   // the peer has closed or reset the connection
}

// ErrReset ends a TCP connection whose output was discarded.
var ErrReset = errors.New("it was reset, as the peer had not acknowledged a telecommand by its deadline")

// opaque gives the answers of a Line that has no peer and cannot take anything back.
type opaque struct{}

func (opaque) Peer() string       { return "" }
func (opaque) Stale() []byte      { return nil }
func (opaque) Input() Input       { return Input{} }
func (opaque) Discard() bool      { return false }
func (opaque) DiscardOnExit(bool) {}

type deadlineWriter interface {
	io.Writer
	SetWriteDeadline(time.Time) error
}

func writeBy(w deadlineWriter, b []byte, limit time.Time) (int, error) {
	if err := w.SetWriteDeadline(limit); err != nil {
		return 0, err
	}
	n, err := w.Write(b)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, nil
	}
	return n, err
}

// control calls do with a descriptor that stays open meanwhile.
func control(conn syscall.Conn, do func(fd int) error) error {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	var failure error
	err = raw.Control(func(fd uintptr) { failure = do(int(fd)) })
	return errors.Join(err, failure)
}
