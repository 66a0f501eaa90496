package cli

import (
	"path/filepath"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func check(t *testing.T, text string) result {
	return umbilical(t, "check", testkit.File(t, t.TempDir(), "it.yaml", text))
}

func TestTheExamplesAreSound(t *testing.T) {
	testkit.Says(t, succeed(t, "check", examples+"assembly.yaml", examples+"board.downsampler.yaml", examples+"parameters.record.yaml"), "6 services and 10 wires")
}

func TestCheckFindsEveryMistakeOfAnAssembly(t *testing.T) {
	testkit.Says(t, check(t, `services:
  first:
    component: downsampler
    filtre: 1:2
    connect:
      - space_packet=secnod
      - space_packet=store
  second:
    component: downsampler
    id-base: 1001
  store: {component: paramstore, table-bytes: 8}
  heater: {}
`), "it.yaml:4: ...did you mean filter?", "it.yaml:6: ...dangles...did you mean second?", "it.yaml:7: ...the paramstore takes no space_packet",
		"event ids of second...overlap those of first", "both listen on 127.0.0.1:7004", `it.yaml:12: there is no component "heater"`, "exit 1")
}

func TestCheckListsWhatIsNotAProduct(t *testing.T) {
	testkit.Says(t, check(t, "name,data_type,bit_length,bit_offset\nApid,uint,11,5\nWide,str,800,48\nPlain,uint,8,\n"),
		"1 data product", "Apid...primary header", "Wide...product buffer", "exit 0")
}

func TestAssembliesAndFilterListsAsPeopleSaveThem(t *testing.T) {
	for clean, want := range map[string]string{
		"services:\n  downsampler:\n    filter: 1:2\n":              "ok, an assembly of 1 service",
		"downsampled_packets:\n  - apid: 1\n    filter_factor: 2\n": "ok, a filter list of 1 APID",
	} {
		for _, saved := range testkit.AsSaved(clean) {
			testkit.Says(t, check(t, saved), want, "exit 0")
		}
	}
}

func TestUpRunsAnAssemblyInOneProcess(t *testing.T) {
	board, ground := testkit.FreeAddress(), testkit.FreeAddress()
	args := []string{"up", examples + "assembly.yaml", "--set=board.port=tcp://" + board, "--set=ground.port=tcp-listen://" + ground,
		"--set=paramstore.file=" + filepath.Join(t.TempDir(), "table.bin")}
	for _, name := range []string{"board", "extractor", "downsampler", "ground", "depacketizer", "paramstore", "console"} {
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
