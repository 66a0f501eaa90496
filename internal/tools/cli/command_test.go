package cli

import (
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/services/depacketizer"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
)

func TestCommandByName(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component, "--filter=11:1")
	send := func(args ...string) result { return umbilical(t, append([]string{"command", s.Address}, args...)...) }
	testkit.Says(t, send(), "Modify_Filter_Factor (id 1000)", "apid=...0 to 2047", "exit 0")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=11", "filter_factor=10"),
		"Modified_Factor_Filter Apid=11 Filter_Factor=10", "Success", "exit 0")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=12", "filter_factor=10"), "Invalid_Apid", "Failure", "exit 1")
	testkit.Says(t, send("Modify_Filter_Facter"), "did you mean Modify_Filter_Factor?", "exit 1")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=2048", "factor=1"),
		"0 to 2047", "did you mean filter_factor?", "exit 1")
	testkit.Equal(t, "commands executed", strings.Count(s.Log.String(), "msg=command"), 2)
}

func TestAPrintedTelecommandPassesTheDepacketizer(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component, "--filter=11:1")
	printed := succeed(t, "command", s.Address, "Modify_Filter_Factor", "apid=11", "filter_factor=5",
		"--apid=2000", "--sequence=9", "--padding=3", "--print")
	testkit.Equal(t, "its header", printed[:8], "1fd0c009")

	receiver := servicetest.Start(t, depacketizer.Component)
	outputs := testkit.Must(receiver.SendPacket(t.Context(), receiver.Status(), testkit.Hex(printed)))
	testkit.Equal(t, "the command in it", outputs[0].GetHex(), "000003e804000b0005")
}

func TestABoardsOwnCommandGoesThroughABridge(t *testing.T) {
	bridge, board := newBridge(t)
	succeed(t, "command", bridge.Address, "--id=7", "--args=0102", "--apid=42")
	testkit.Equal(t, "what reached the board", board.Received.Await(t, 1), [][]byte{testkit.Telecommand(42, 7, 1, 2)})
}
