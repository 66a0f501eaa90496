package port

import (
	"errors"
	"time"

	"go.bug.st/serial"
)

// open needs no lock, since Windows gives a COM port to one process only.
func (d device) open() (Line, error) {
	mode := d.line.Mode
	mode.InitialStatusBits = &serial.ModemOutputBits{DTR: d.line.DTR != Off, RTS: d.line.RTS != Off}
	line, err := serial.Open(d.path, &mode)
	if err != nil {
		return nil, err
	}
	stale, err := readStale(line)
	if err != nil {
		return nil, errors.Join(err, line.Close())
	}
	return withStale{newLibraryLine(line), stale}, nil
}

// readStale returns the input that is waiting in a device which has just been opened.
func readStale(line serial.Port) ([]byte, error) {
	time.Sleep(staleWait)
	if err := line.SetReadTimeout(time.Millisecond); err != nil {
		return nil, err
	}
	stale := make([]byte, MaxDatagram)
	n, err := line.Read(stale)
	return stale[:n], errors.Join(err, line.SetReadTimeout(serial.NoTimeout))
}
