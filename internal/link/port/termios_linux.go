package port

import (
	"fmt"
	"os"

	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

// finishSetup makes the settings that the serial library lacks, and then reads them all back.
// A driver reports success if it took any of them, and silently leaves or changes the others.
func finishSetup(device *os.File, want LineSettings) error {
	return control(device, func(fd int) error {
		state, err := unix.IoctlGetTermios(fd, unix.TCGETS2)
		if err != nil {
			return err
		}
		if want.Flow == RTSCTS {
			state.Cflag |= unix.CRTSCTS
		}
		if want.setsModemLines() {
			state.Cflag &^= unix.HUPCL // so that closing does not drop them
		}
		if err := unix.IoctlSetTermios(fd, unix.TCSETS2, state); err != nil {
			return err
		}
		state, err = unix.IoctlGetTermios(fd, unix.TCGETS2)
		if err != nil {
			return err
		}
		if isPseudoTerminal(fd) {
			// It has no line, always has 8 bits and no parity, and passes bytes as if it had what was asked.
			want.DataBits = 8
			want.Parity = serial.NoParity
		}
		return checkTaken(state, want)
	})
}

func isPseudoTerminal(fd int) bool {
	const firstMajor, lastMajor = 136, 143 // of /dev/pts/N
	var info unix.Stat_t
	if unix.Fstat(fd, &info) != nil {
		return false
	}
	major := unix.Major(uint64(info.Rdev)) //nolint:unconvert // It is narrower on some processors.
	return firstMajor <= major && major <= lastMajor
}

// checkTaken names the first setting that a driver does not have as it was asked.
func checkTaken(state *unix.Termios, want LineSettings) error {
	const baudTolerance = 0.03 // A UART's two ends may differ by about this much.
	sizes := map[int]uint32{5: unix.CS5, 6: unix.CS6, 7: unix.CS7, 8: unix.CS8}
	has := func(flag uint32) bool { return state.Cflag&flag != 0 }
	baudError := float64(state.Ospeed)/float64(want.BaudRate) - 1
	switch {
	case baudError > baudTolerance || baudError < -baudTolerance:
		return refusedSetting(fmt.Sprintf("--baud %d, and runs at %d", want.BaudRate, state.Ospeed))
	case state.Cflag&unix.CSIZE != sizes[want.DataBits]:
		return refusedSetting(fmt.Sprintf("--data-bits %d", want.DataBits))
	case parityOf(state) != want.Parity:
		return refusedSetting("--parity " + parityNames[want.Parity])
	case want.StopBits == serial.TwoStopBits && !has(unix.CSTOPB):
		return refusedSetting("--stop-bits 2")
	case want.StopBits == serial.OneStopBit && has(unix.CSTOPB):
		return refusedSetting("--stop-bits 1")
	case want.Flow == RTSCTS && !has(unix.CRTSCTS):
		return refusedSetting("--flow rtscts")
	}
	return nil
}

func parityOf(state *unix.Termios) serial.Parity {
	if state.Cflag&unix.PARENB == 0 {
		return serial.NoParity
	}
	switch state.Cflag & (unix.PARODD | unix.CMSPAR) {
	case unix.PARODD:
		return serial.OddParity
	case unix.PARODD | unix.CMSPAR:
		return serial.MarkParity
	case unix.CMSPAR:
		return serial.SpaceParity
	}
	return serial.EvenParity
}
