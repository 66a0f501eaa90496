package cli

import (
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

func TestReplayHoldsTelecommandsBackUnlessTold(t *testing.T) {
	first := testkit.Numbered(1, 0)
	telecommand := testkit.Telecommand(1, 7)
	last := testkit.Numbered(2, 0)
	path := testkit.File(t, t.TempDir(), "pass.bin", slices.Concat(first, telecommand, last))
	bridge, board := newBridge(t)
	testkit.Says(t, umbilical(t, "replay", path, "--to", bridge.Address, "--rate=1000"),
		"sent 2 packets", "held back 1 telecommand", "exit 0")
	succeed(t, "replay", path, "--to", bridge.Address, "--apid=1", "--telecommands")
	testkit.Equal(t, "what reached the board", board.Received.Await(t, 4), [][]byte{first, last, first, telecommand})
}

func TestReplayFailsWithoutOneDestinationThatTakesPackets(t *testing.T) {
	path := testkit.File(t, t.TempDir(), "pass.bin", testkit.Numbered(1, 0))
	store := servicetest.Start(t, paramstore.Component, "--table-bytes=8")
	testkit.Says(t, umbilical(t, "replay", path), "a replay has one destination", "exit 1")
	testkit.Says(t, umbilical(t, "replay", path, "--to", store.Address),
		"is a paramstore, which takes no packets", "exit 1")
}

func TestWhatIsReplayedOutOfAPortAndRecordedReadsBack(t *testing.T) {
	folder := t.TempDir()
	address := testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component,
		"--port=tcp-listen://"+address, "--record", folder, "--record-bytes=4KiB")
	var file []byte
	for n := range 300 {
		file = append(file, testkit.Numbered(5, n)...)
	}
	path := testkit.File(t, t.TempDir(), "pass.bin", file)
	succeed(t, "replay", path, "--port=tcp://"+address)
	bridge.AwaitLink("every frame", func(link *pb.GetLinkStatusResponse) bool { return link.GetFrames() == 300 })
	bridge.Stop()
	testkit.Equal(t, "the recording", inspected(t, folder).APIDs, inspected(t, path).APIDs)
}
