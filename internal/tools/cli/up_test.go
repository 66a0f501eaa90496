package cli

import (
	"path/filepath"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestUpRunsAnAssemblyInOneProcess(t *testing.T) {
	board, ground := testkit.FreeAddress(), testkit.FreeAddress()
	args := []string{
		"up", examples + "assembly.yaml",
		"--set=board.port=tcp://" + board,
		"--set=ground.port=tcp-listen://" + ground,
		"--set=paramstore.file=" + filepath.Join(t.TempDir(), "table.bin"),
	}
	listeners := []string{"board", "extractor", "downsampler", "ground", "depacketizer", "paramstore", "console"}
	for _, name := range listeners {
		args = append(args, "--set="+name+".listen=127.0.0.1:0")
	}
	sim := background(t, "sim", "--port=tcp-listen://"+board, "--rate=100")
	background(t, args...).Await(t, "console...http://127.0.0.1:")
	far := testkit.NewFarEnd(t, testkit.Dial(t, ground))
	far.AwaitOf(t, 11, 1)
	far.Send(t, testkit.Telecommand(42, 1), testkit.Telecommand(2000, 200))
	far.AwaitOf(t, 200, 1)
	sim.Await(t, "msg=telecommand number=1 apid=42")
}
