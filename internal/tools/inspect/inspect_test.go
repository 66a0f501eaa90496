package inspect_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/inspect"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func read(from io.Reader) (*inspect.Report, error) {
	report := new(inspect.Report)
	err := report.Read(recording.NewReader(from, recording.Options{Skipped: report.AddSkip}))
	return report, err
}

func reportOf(file []byte) *inspect.Report { return testkit.Must(read(bytes.NewReader(file))) }

func tableOf(t *testing.T, report *inspect.Report) string {
	var table strings.Builder
	testkit.OK(t, report.WriteTable(&table))
	return table.String()
}

func TestRealRecordingsMatchTheReference(t *testing.T) {
	for _, mission := range testkit.Missions {
		report := reportOf(testkit.Must(os.ReadFile(testkit.Capture(t, mission, "packets.bin"))))
		var rows [][]string
		for _, a := range report.APIDs {
			rows = append(rows, strings.Fields(fmt.Sprint(a.APID, a.Packets, a.Bytes, a.Missing)))
		}
		testkit.Equal(t, mission, rows, testkit.CapturedRows(t, mission, "apids.csv"))
		testkit.Equal(t, "bytes skipped in "+mission, report.SkippedBytes, 0)
	}
}

func TestSequenceCountsAreFollowedAcrossTheirWrap(t *testing.T) {
	var file []byte
	for _, count := range []int{16382, 16383, 0, 2} {
		file = slices.Concat(file,
			testkit.WithCRC(1, count, []byte{1}),
			testkit.SpacePacket(2, 0, []byte{1, 2}),
			testkit.SpacePacket(packed.IdleAPID, 3*count, []byte{0x55}))
	}
	report := reportOf(append(file, 0, 0, 0))
	testkit.Equal(t, "the APIDs", report.APIDs, []inspect.APID{
		{
			APID: 1, Packets: 4, Bytes: 36, Missing: 1, Gaps: 1, MinBytes: 9, MaxBytes: 9, CRCValid: 4,
			Checksum: "crc16-ccitt", ChecksumValid: 4,
		},
		{APID: 2, Packets: 4, Bytes: 32, Repeats: 3, MinBytes: 8, MaxBytes: 8, Checksum: "none"},
		{APID: 2047, Packets: 4, Bytes: 28, MinBytes: 7, MaxBytes: 7, Idle: true, Checksum: "none"},
	})
	testkit.Equal(t, "the skips", report.Skips, []recording.Skip{{Offset: 96, Bytes: 3, Tail: true}})
	testkit.Says(t, tableOf(t, report), " 1 ...yes", " 2 ...no", "2047...idle", "12 packets, bare", "3 bytes skipped")
}

func TestTheTableOfAFramedRecordingWithMixedPackets(t *testing.T) {
	report := reportOf(testkit.Framed(
		testkit.WithCRC(1, 0, []byte{1}),
		testkit.SpacePacket(1, 1, []byte{1, 2, 3, 4}),
		testkit.Telecommand(42, 7)))
	testkit.Equal(t, "the framing", report.Framing, "sync")
	testkit.Says(t, tableOf(t, report), "9-10 ...1 of 2", "42 ...1 telecommand", "behind the sync pattern "+testkit.S)
}

func TestTheFramingTheChecksumsAndWhatTheCountsShowAreNamed(t *testing.T) {
	format := testkit.FormatOf(framing.COBS{}, 0)
	file := format.Append(nil, testkit.Telecommand(1, 7))
	for _, count := range []int{500, 502, 501, 0, 1} {
		file = format.Append(file, testkit.Sealed(checksum.HDLC[1], 1, count, []byte{1}))
	}
	report := reportOf(file)
	testkit.Says(t, string(testkit.Must(json.Marshal(report))), `"missing":0`, `"framing":"cobs"`,
		`"restarts":1,"reordered":1,"segments":0`,
		`"checksum":"crc32-le","telecommand_checksum":"xor8","checksum_valid":6`)
	testkit.Says(t, tableOf(t, report), "yes  crc32-le  1 telecommand, 1 restart, 1 reordered packet", "in COBS frames")
}

func TestAnEmptyRecordingHasListsInItsJSON(t *testing.T) {
	testkit.Says(t, string(testkit.Must(json.Marshal(reportOf(nil)))), `"apids":[]`, `"skips":[]`)
}

func TestAReportKeepsWhatCameBeforeAnError(t *testing.T) {
	file := bytes.NewReader(bytes.Repeat(testkit.Numbered(1, 0), 100))
	report, err := read(io.MultiReader(file, iotest.ErrReader(errors.New("unplugged"))))
	testkit.Says(t, err, "unplugged")
	testkit.Equal(t, "packets", report.Packets, 100)
}

func TestSkipsBeyondTheLimitAreOnlyCounted(t *testing.T) {
	var report inspect.Report
	for range inspect.MaxSkips + 5 {
		report.AddSkip(recording.Skip{Bytes: 1})
	}
	testkit.Equal(t, "listed", len(report.Skips), inspect.MaxSkips)
	testkit.Equal(t, "counted", report.SkipCount, inspect.MaxSkips+5)
}
