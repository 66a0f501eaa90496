package component_test

import (
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const invalidEvent = 9

// newCommands has two: 100 always fails, and 101 takes a level and counts its calls.
func newCommands(out *component.Outputs, calls *int) component.Commands {
	level := datatype.Record("Level", datatype.U("Channel", 8), datatype.I("Level", 16).Within(-1, 1))
	items := component.Items{Base: 100, List: []component.Item{{Name: "Fail"}, {Name: "Set", Type: level}}}
	fail := func([]byte) bool { return false }
	set := func([]byte) bool {
		*calls++
		return true
	}
	return component.NewCommands(out, items, invalidEvent, fail, set)
}

func TestOnlyAValidCommandReachesItsHandler(t *testing.T) {
	for _, c := range []struct {
		id     packed.CommandID
		args   string
		status packed.CommandStatus
		event  string // the parameters of Invalid_Command_Received
	}{
		{101, "07 FFFF", packed.CommandSuccess, ""},
		{100, "", packed.CommandFailure, ""},
		{102, "", packed.CommandIDError, "0066 FFFFFFFE 0000000000000066"},
		{101, "07", packed.CommandLengthError, "0065 FFFFFFFF 0000000000000001"},
		{101, "07 FFFE", packed.CommandValidationError, "0065 00000002 000000000000FFFE"},
	} {
		t.Run(c.status.String(), func(t *testing.T) {
			out := &component.Outputs{Now: now}
			calls := 0
			commands := newCommands(out, &calls)
			commands.Execute(packed.Command{Source: 5, ID: c.id, Args: testkit.Hex(c.args)})

			response := packed.CommandResponse{Source: 5, ID: c.id, Status: c.status}
			testkit.Equal(t, "the response", out.Records(component.CommandResponse), response.Append(nil))
			testkit.Equal(t, "Set ran", calls == 1, c.status == packed.CommandSuccess)
			var event []byte
			if c.event != "" {
				event = testkit.Hex(nowHex, "0009 0E", c.event)
			}
			testkit.Equal(t, "the event", out.Records(component.Event), event)
		})
	}
}

func TestRegistrationListsEachCommandAndMarksLaterResponses(t *testing.T) {
	out := new(component.Outputs)
	commands := newCommands(out, new(int))
	commands.Execute(packed.Command{Source: 5, ID: packed.RegisterCommands, Args: []byte{0x12}})
	commands.Execute(packed.Command{Source: 5, ID: 100})
	responses := slices.Collect(component.CommandResponse.Split(out.Records(component.CommandResponse)))
	testkit.Equal(t, "the responses", responses, [][]byte{
		testkit.Hex("0000 1200 0064 06"),
		testkit.Hex("0000 1200 0065 06"),
		testkit.Hex("0005 1200 0000 06"),
		testkit.Hex("0005 1200 0064 01"),
	})
}
