package sim

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestTheDefinedCommandsChangeTheTelemetry(t *testing.T) {
	options := definitions.Options{Paths: []string{"../../../examples/bench/board.commands.yaml"}}
	commands := testkit.Must(options.LoadCommands(func(notice string) { t.Error(notice) }))
	var c controls
	send := func(name string, given ...telecommand.Given) {
		command := testkit.Must(commands.Find(name))
		c.obey(testkit.Must(command.Encode(given, telecommand.Options{Checksum: checksum.XOR8})).Packet, time.Minute)
	}
	// state returns the mode's byte, the uptime and the wheel's speed, 70 s into the simulation.
	state := func() [][]byte {
		b := board{random: rand.New(rand.NewPCG(1, 1)), settings: c.current()}
		housekeeping := b.housekeeping(70, 0)
		return [][]byte{housekeeping[:1], housekeeping[9:], b.attitude(70)[12:]}
	}
	left := state()

	send("Set_Mode", telecommand.Given{Name: "mode", Text: "Science"})
	send("Set_Heater", telecommand.Given{Name: "state", Text: "On"})
	send("Set_Wheel_Speed", telecommand.Given{Name: "speed", Text: "-2"})
	testkit.Equal(t, "the commanded state", state(), [][]byte{{modeScience | heaterOn}, {0, 0, 0, 70}, {0xFF, 0xFE}})
	send("Set_Mode", telecommand.Given{Name: "mode", Text: "Safe"})
	send("Set_Heater", telecommand.Given{Name: "state", Text: "Off"})
	testkit.Equal(t, "safe, with the heater off", state()[0], []byte{0})
	send("Reboot")
	testkit.Equal(t, "the state after a reboot", state(), [][]byte{left[0], {0, 0, 0, 10}, left[2]})
}
