package port

import (
	"errors"
	"math"
	"runtime"
	"time"

	"go.bug.st/serial"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
)

// Level is what to do with a modem line.
type Level uint8

// The levels.
const (
	AsOpened Level = iota // the system raises both lines when a device is opened
	On
	Off
)

// Flow is a device's flow control.
type Flow uint8

// The kinds of flow control.
const (
	NoFlowControl Flow = iota
	RTSCTS
)

// LineSettings is how a serial device is set up.
type LineSettings struct {
	serial.Mode
	DTR, RTS Level
	Flow     Flow
}

var parityNames = []string{"none", "odd", "even", "mark", "space"}

func (l *LineSettings) declare(set *settings.Set) {
	levels := []string{"default", "on", "off"}
	set.Int(&l.BaudRate, "baud", 1, math.MaxInt32, "a device's `RATE` in bits a second")
	set.Int(&l.DataBits, "data-bits", 5, 8, "a device's data bits, `N`")
	settings.Choice(set, &l.Parity, "parity", parityNames, "a device's `PARITY`")
	settings.Choice(set, &l.StopBits, "stop-bits", []string{"1", "1.5", "2"}, "a device's stop bits, `N`")
	settings.Choice(set, &l.DTR, "dtr", levels, "the `LEVEL` of a device's DTR line")
	settings.Choice(set, &l.RTS, "rts", levels, "the `LEVEL` of a device's RTS line")
	settings.Choice(set, &l.Flow, "flow", []string{"none", "rtscts"}, "a device's flow `CONTROL`")
}

func (l *LineSettings) setsModemLines() bool { return l.DTR != AsOpened || l.RTS != AsOpened }

// check refuses what cannot work on a kind of port, or on this system.
func (l *LineSettings) check(kind Kind) error {
	switch {
	case kind != Device && (l.setsModemLines() || l.Flow != NoFlowControl):
		return errors.New("--dtr, --rts and --flow are only for a serial device: leave them out")
	case kind != Device:
		return nil
	case l.Flow == RTSCTS && l.RTS != AsOpened:
		return errors.New("--flow rtscts gives the RTS line to the driver: leave out --rts")
	case l.Flow == RTSCTS && runtime.GOOS != "linux":
		return errors.New("--flow rtscts works only on Linux: leave it out")
	case l.StopBits == serial.OnePointFiveStopBits && runtime.GOOS != "windows":
		return errors.New("this system has no --stop-bits 1.5: give 2, which a receiver that expects 1.5 also takes")
	}
	return nil
}

// byteTime returns how long a byte takes on the line.
func (l *LineSettings) byteTime() time.Duration {
	bits := 1 + l.DataBits + 1 // with the start bit and one stop bit
	if l.Parity != serial.NoParity {
		bits++
	}
	if l.StopBits != serial.OneStopBit {
		bits++
	}
	return time.Duration(bits) * time.Second / time.Duration(l.BaudRate)
}
