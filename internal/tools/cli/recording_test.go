package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/inspect"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

func inspected(t *testing.T, args ...string) (report inspect.Report) {
	t.Helper()
	testkit.OK(t, json.Unmarshal([]byte(succeed(t, append([]string{"inspect", "--json"}, args...)...)), &report))
	return report
}

func TestInspectMatchesTheReference(t *testing.T) {
	for _, mission := range testkit.Missions {
		var got [][]string
		report := inspected(t, testkit.Capture(t, mission, "packets.bin"))
		for _, a := range report.APIDs {
			got = append(got, strings.Fields(fmt.Sprint(a.APID, a.Packets, a.Bytes, a.Missing)))
		}
		testkit.Equal(t, mission, fmt.Sprint(got, report.SkippedBytes), fmt.Sprint(testkit.CapturedRows(t, mission, "apids.csv"), 0))
	}
}

func TestInspectFollowsSequenceCounts(t *testing.T) {
	var file []byte
	for _, count := range []int{16382, 16383, 0, 2} {
		file = slices.Concat(file, testkit.WithCRC(1, count, []byte{1}), testkit.SpacePacket(2, 0, []byte{1, 2}), testkit.SpacePacket(packed.IdleAPID, 3*count, []byte{0x55}))
	}
	path := testkit.File(t, t.TempDir(), "pass.bin", append(file, 0, 0, 0))
	report := inspected(t, path)
	testkit.Equal(t, "the APIDs", report.APIDs, []inspect.APID{
		{APID: 1, Packets: 4, Bytes: 36, Missing: 1, Gaps: 1, MinBytes: 9, MaxBytes: 9, CRCValid: 4},
		{APID: 2, Packets: 4, Bytes: 32, Repeats: 3, MinBytes: 8, MaxBytes: 8},
		{APID: 2047, Packets: 4, Bytes: 28, MinBytes: 7, MaxBytes: 7, Idle: true},
	})
	testkit.Says(t, umbilical(t, "inspect", path), "2047...idle", "3 bytes...offset 96", "12 packets", "exit 0")
	testkit.Says(t, umbilical(t, "inspect", testkit.File(t, t.TempDir(), "notes.txt", "These are not packets.\n")), "no packet", "exit 1")
}

func TestExtractMatchesTheReference(t *testing.T) {
	for _, c := range [][]string{{"jpss", "xtce.xml"}, {"jpss", "fields.csv", "--apid=11"}, {"jpss", "jpss.extracted_products.yaml"}, {"ctim", "xtce.xml"}, {"idex", "xtce.xml"}} {
		series := testkit.Series{}
		for line := range strings.Lines(succeed(t, append(c[2:len(c):len(c)], "extract", "--raw", testkit.Capture(t, c[0], "packets.bin"), "--definitions", testkit.Capture(t, c[0], c[1]))...)) {
			var packet struct {
				APID   int
				Values map[string]json.RawMessage
			}
			testkit.OK(t, json.Unmarshal([]byte(line), &packet))
			for name, text := range packet.Values {
				if value, err := strconv.ParseFloat(string(text), 64); err == nil {
					series.Add(packet.APID, name, value)
				}
			}
		}
		series.Compare(t, c[0])
	}
}

func TestTheFirstJPSSPacketHasItsTime(t *testing.T) {
	r := umbilical(t, "extract", testkit.Capture(t, "jpss", "packets.bin"), "--definitions", testkit.Capture(t, "jpss", "xtce.xml"), "--time=cds")
	testkit.Says(t, r.out[:100], `"time":"2021-04-09T00:00:00.007137Z"`)
	testkit.Says(t, r.err, "7200 packets: 7200 decoded")
}

func TestReplay(t *testing.T) {
	a, b, telecommand := testkit.Numbered(1, 0), testkit.Numbered(2, 0), testkit.Telecommand(1, 7)
	path := testkit.File(t, t.TempDir(), "pass.bin", slices.Concat(a, telecommand, b))
	bridge, board := newBridge(t)
	testkit.Says(t, umbilical(t, "replay", path, "--to", bridge.Address, "--rate=1000"), "sent 2 packets", "held back 1 telecommand", "exit 0")
	succeed(t, "replay", path, "--to", bridge.Address, "--apid=1", "--telecommands")
	testkit.Equal(t, "what reached the board", board.Received.Await(t, 4), [][]byte{a, b, a, telecommand})
	testkit.Says(t, umbilical(t, "replay", path, "--to", servicetest.Start(t, paramstore.Component, "--table-bytes=8").Address), "is a paramstore, which takes no packets", "exit 1")
}

func TestWhatIsReplayedOutOfAPortAndRecordedReadsBack(t *testing.T) {
	folder, address := t.TempDir(), testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+address, "--record", folder, "--record-bytes=4KiB")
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
