package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/spf13/cobra"
	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/depacketizer"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

const examples = "../../../examples/bench/"

// result is what a verb printed, and its exit code.
type result struct {
	out, err string
	code     int
}

func (r result) String() string { return fmt.Sprintf("%s%sexit %d", r.out, r.err, r.code) }

func umbilical(t *testing.T, args ...string) result {
	var out, err testkit.Buffer
	code := Run(t.Context(), args, Environment{Stdin: strings.NewReader(""), Stdout: &out, Stderr: &err, Getenv: os.Getenv})
	return result{out.String(), err.String(), code}
}

// succeed returns the standard output of a verb that must succeed.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	r := umbilical(t, args...)
	if r.code != 0 {
		t.Fatalf("%v: %v", args, r)
	}
	return r.out
}

// background runs a verb until the test ends, and returns all that it prints.
func background(t *testing.T, args ...string) *testkit.Buffer {
	output := new(testkit.Buffer)
	var running sync.WaitGroup
	running.Go(func() {
		if code := Run(t.Context(), args, Environment{Stdout: output, Stderr: output, Getenv: os.Getenv}); code != 0 {
			t.Errorf("%v: exit %d: %s", args, code, output)
		}
	})
	t.Cleanup(running.Wait)
	return output
}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEachVerbHasAnExampleWhoseFlagsExist(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(verb *cobra.Command) {
		testkit.Says(t, verb.Example, verb.CommandPath())
		for line := range strings.Lines(verb.Example) {
			found, rest, err := newRoot(Environment{Getenv: os.Getenv}).Find(strings.Fields(line)[1:])
			if err = errors.Join(err, found.ParseFlags(rest)); err != nil {
				t.Errorf("%s: %v", line, err)
			}
		}
		for _, child := range verb.Commands() {
			visit(child)
		}
	}
	visit(newRoot(Environment{Getenv: os.Getenv}))
	testkit.Says(t, succeed(t, "--version"), "umbilical version ")
	testkit.Says(t, succeed(t, "completion", "bash"), "complete -o default")
}

func TestMistypedVerbsAndFlags(t *testing.T) {
	testkit.Says(t, umbilical(t, "inspekt"), "did you mean inspect?", "exit 2")
	testkit.Says(t, umbilical(t, "serve", "paramstore", "--table-byte=8"), "did you mean --table-bytes?", "exit 2")
	testkit.Says(t, umbilical(t, "serve", "paramstore"), "--table-bytes", "exit 1")
}

func TestFlagsComeFromTheEnvironmentToo(t *testing.T) {
	address := testkit.FreeAddress()
	t.Setenv("UMBILICAL_LISTEN", address)
	t.Setenv("UMBILICAL_TABLE_BYTES", "24")
	t.Setenv("UMBILICAL_NAME", "overridden")
	testkit.Says(t, umbilical(t, "health"), address, "exit 1")
	background(t, "serve", "paramstore", "--name=store")
	succeed(t, "health", "--wait=1m")
	testkit.Says(t, succeed(t, "status", address), "store  ...serving")
	testkit.Says(t, succeed(t, "table", "show", address), "24 bytes")
}

func TestCommandByName(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component, "--filter=11:1")
	send := func(args ...string) result { return umbilical(t, append([]string{"command", s.Address}, args...)...) }
	testkit.Says(t, send(), "Modify_Filter_Factor (id 1000)", "apid=...0 to 2047", "exit 0")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=11", "filter_factor=10"), "Modified_Factor_Filter Apid=11 Filter_Factor=10", "Success", "exit 0")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=12", "filter_factor=10"), "Invalid_Apid", "Failure", "exit 1")
	testkit.Says(t, send("Modify_Filter_Facter"), "did you mean Modify_Filter_Factor?", "exit 1")
	testkit.Says(t, send("Modify_Filter_Factor", "apid=2048", "factor=1"), "0 to 2047", "did you mean filter_factor?", "exit 1")
	testkit.Equal(t, "commands executed", strings.Count(s.Log.String(), "msg=command"), 2)

	printed := send("Modify_Filter_Factor", "apid=11", "filter_factor=5", "--apid=2000", "--sequence=9", "--padding=3", "--print").out
	outputs := testkit.Must(servicetest.Start(t, depacketizer.Component).SendPacket(t.Context(), &pb.DescribeResponse{GrpcService: depacketizer.Component.Service}, testkit.Hex(printed)))
	testkit.Equal(t, "its header, and the command in it", printed[:8]+" "+outputs[0].GetHex(), "1fd0c009 000003e804000b0005")
}

// newBridge returns a bridge and the far end of its port.
func newBridge(t *testing.T, flags ...string) (*servicetest.Service, *testkit.FarEnd) {
	address := testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component, append(flags, "--port=tcp-listen://"+address)...)
	far := testkit.NewFarEnd(t, testkit.Dial(t, address))
	bridge.AwaitOpen(true)
	return bridge, far
}

func TestABoardsOwnCommandGoesThroughABridge(t *testing.T) {
	bridge, board := newBridge(t)
	succeed(t, "command", bridge.Address, "--id=7", "--args=0102", "--apid=42")
	testkit.Equal(t, "what reached the board", board.Received.Await(t, 1), [][]byte{testkit.Telecommand(42, 7, 1, 2)})
}

func TestWatchAndStatusAsJSON(t *testing.T) {
	bridge, board := newBridge(t)
	output := background(t, "watch", bridge.Address, "--json", "--connector=space_packet")
	testkit.Eventually(t, "the watch", func() bool {
		board.Send(t, testkit.Hex(testkit.A))
		return strings.Contains(output.String(), "\n")
	})
	var line struct{ Service, Connector, Hex string }
	testkit.OK(t, json.NewDecoder(strings.NewReader(output.String())).Decode(&line))
	testkit.Equal(t, "the first line", fmt.Sprint(line), "{serialbridge space_packet "+strings.ToLower(testkit.A)+"}")
	testkit.Says(t, umbilical(t, "status", "--json", bridge.Address, testkit.FreeAddress()), `"open": ...true`, "exit 1")
}

func TestALinksFiguresAreInStatusAndTheMetrics(t *testing.T) {
	metrics := testkit.FreeAddress()
	bridge, board := newBridge(t, "--check-crc", "--metrics", metrics)
	board.Send(t, testkit.Numbered(7, 0), testkit.SpacePacket(7, 1, []byte{1, 2, 3}), testkit.Numbered(7, 2), testkit.Numbered(7, 2))
	bridge.AwaitLink("three frames", func(link *pb.GetLinkStatusResponse) bool { return link.GetFrames() == 3 })
	testkit.Says(t, succeed(t, "status", bridge.Address), "3 frames, 13 discarded bytes, 1 CRC failures", "  7 ...3 .../s ...1 ...1")
	_, page := testkit.Fetch(t, http.DefaultClient, testkit.Must(http.NewRequest(http.MethodGet, "http://"+metrics+"/metrics", nil)))
	testkit.Says(t, page, "umbilical_link_crc_failures_total{...} 1", `umbilical_apid_missing_total{apid="7"...} 1`, "umbilical_port_open{...} 1")
}

func TestTheDemoOnTCP(t *testing.T) {
	background(t, "demo", "--tcp").Await(t, "got Stored_Parameters...its CRC holds")
}
