package port

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"syscall"
	"time"

	"go.bug.st/serial"
)

// device is a serial port, which is opened by its path each time.
type device struct {
	path string
	line LineSettings
}

var (
	errBusy      = errors.New("busy")
	errDirectory = errors.New("a directory")
)

func (device) Close() error { return nil }

func (d device) Open(context.Context) (Line, error) {
	conn, err := d.open()
	if err != nil {
		return nil, d.explain(err)
	}
	return conn, nil
}

func (d device) explain(err error) error {
	is := func(codes ...serial.PortErrorCode) bool {
		var failure *serial.PortError
		return errors.As(err, &failure) && slices.Contains(codes, failure.Code())
	}
	var refused refusedSetting
	switch {
	case errors.As(err, &refused):
		return fmt.Errorf("%s: %w: change that setting, or use another adapter", d.path, refused)
	case errors.Is(err, fs.ErrNotExist) || is(serial.PortNotFound):
		return fmt.Errorf("%s does not exist: plug the device in or check the path (ls /dev/serial/by-id); "+
			"a container needs it under `devices`", d.path)
	case errors.Is(err, errDirectory):
		return fmt.Errorf("%s is a directory, as Docker makes when a missing device is mounted as a volume: "+
			"remove it, and list the device under `devices`", d.path)
	case errors.Is(err, errBusy) || errors.Is(err, syscall.EBUSY) || is(serial.PortBusy):
		return fmt.Errorf(
			"%s is busy: close the other bridge or terminal program that has it open (fuser -v %[1]s)",
			d.path,
		)
	case errors.Is(err, fs.ErrPermission) || is(serial.PermissionDenied):
		return fmt.Errorf("permission to open %s is denied: add this user to the device's group (often dialout), "+
			"or in a container set group_add", d.path)
	case is(serial.InvalidSerialPort, serial.InvalidSpeed, serial.InvalidStopBits, serial.InvalidParity):
		return fmt.Errorf("%s is not a serial device that takes these settings (%w): "+
			"check the path, --baud, --parity and --stop-bits; for a file, use `umbilical replay`", d.path, err)
	}
	return fmt.Errorf("%s cannot be opened: %w", d.path, err)
}

// refusedSetting is a flag and its value, which a device's driver does not take.
type refusedSetting string

func (r refusedSetting) Error() string { return "its driver does not take " + string(r) }

// setModemLines sets the lines that were asked for, and leaves the others.
func setModemLines(line serial.Port, want LineSettings) error {
	if want.DTR != AsOpened && line.SetDTR(want.DTR == On) != nil {
		return refusedSetting("--dtr, as it has no modem lines")
	}
	if want.RTS != AsOpened && line.SetRTS(want.RTS == On) != nil {
		return refusedSetting("--rts, as it has no modem lines")
	}
	return nil
}

// staleWait is how long after a device is opened its input still counts as having
// waited there. A USB adapter hands over what its chip held within 16 ms.
const staleWait = 50 * time.Millisecond

// libraryConn does its I/O through the serial library, whose Write may be short and is not released by Close.
type libraryConn struct{ serial.Port }

func (c libraryConn) Write(b []byte) (written int, err error) {
	const piece = 256 // bytes, so that a closed port is noticed soon even at a low rate
	for written < len(b) && err == nil {
		var n int
		n, err = c.Port.Write(b[written:min(written+piece, len(b))])
		written += max(n, 0)
	}
	return written, err
}

// libraryLine is a device on a system whose driver we cannot ask about its queue.
type libraryLine struct {
	opaque
	io.ReadCloser
	*backgroundWriter
}

func newLibraryLine(line serial.Port) libraryLine {
	return libraryLine{ReadCloser: line, backgroundWriter: newBackgroundWriter(libraryConn{line})}
}

func (l libraryLine) Close() error {
	l.abandon()
	return l.ReadCloser.Close()
}

func (l libraryLine) Output() (Output, error) { return l.unwritten(), nil }

// withStale is a device's line, and the bytes that were waiting in it. Read does not give those.
type withStale struct {
	Line
	stale []byte
}

func (l withStale) Stale() []byte { return l.stale }
