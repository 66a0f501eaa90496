package sim

import (
	"encoding/binary"
	"sync"
	"time"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// CommandAPID is where the board takes its commands, which examples/bench/board.commands.yaml defines.
const CommandAPID packed.APID = 42

// The board's commands, each in LASP's form of telecommand. Any other is only counted.
const (
	setMode packed.CommandID = 1 + iota
	setHeater
	setWheelSpeed
	reboot
)

const (
	// commandIDAt is where a telecommand's id lies, after its two headers. The arguments follow it.
	commandIDAt = packed.PrimaryHeaderSize + 2
	// automatic is the argument that leaves a mode or the heater to the board.
	automatic = 3
)

// settings is what has been commanded. Its zero value leaves everything to the board.
type settings struct {
	mode, heater *byte
	wheelSpeed   *int16
	bootedAt     time.Duration // from the start of the simulation
}

// controls holds the settings between the goroutine that hears commands and the one that makes telemetry.
type controls struct {
	mu       sync.Mutex
	settings settings
}

func (c *controls) current() settings {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.settings
}

// obey carries out a telecommand that is one of the board's, with a sound checksum and the right arguments.
func (c *controls) obey(packet []byte, elapsed time.Duration) {
	if packed.APIDOf(packet) != CommandAPID || len(packet) < commandIDAt+2 || packed.XOR8(packet) != 0 {
		return
	}
	id := packed.CommandID(binary.BigEndian.Uint16(packet[commandIDAt:]))
	args := packet[commandIDAt+2:]
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case id == setMode && len(args) == 1 && args[0] <= automatic:
		c.settings.mode = unlessAutomatic(args[0])
	case id == setHeater && len(args) == 1 && args[0] <= automatic:
		c.settings.heater = unlessAutomatic(args[0])
	case id == setWheelSpeed && len(args) == 2:
		c.settings.wheelSpeed = new(int16(binary.BigEndian.Uint16(args)))
	case id == reboot && len(args) == 0:
		c.settings = settings{bootedAt: elapsed}
	}
}

func unlessAutomatic(argument byte) *byte {
	if argument == automatic {
		return nil
	}
	return &argument
}
