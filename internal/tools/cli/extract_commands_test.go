package cli

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// uplinkRecording has Set_Heater, a command that is not defined, and Set_Wheel_Speed.
func uplinkRecording(t *testing.T) string {
	packet := func(count packed.SequenceCount, id packed.CommandID, args ...byte) []byte {
		return testkit.Must(packed.TelecommandPacket{APID: 42, SequenceCount: count, ID: id, Args: args}.Append(nil))
	}
	path := filepath.Join(t.TempDir(), "uplink.bin")
	testkit.OK(t, os.WriteFile(path, slices.Concat(packet(0, 2, 1), packet(1, 7), packet(2, 3, 0xFF, 0xFE)), 0o600))
	return path
}

func TestExtractNamesTelecommands(t *testing.T) {
	path := uplinkRecording(t)
	testkit.Says(t, umbilical(t, "extract", path, boardCommands),
		`{"apid":42,"sequence":0,"command":"Set_Heater","arguments":{"state":"On"},"hex":"182a`,
		`{"apid":42,"sequence":2,"command":"Set_Wheel_Speed","arguments":{"speed":-2},"hex":"182a`,
		"1 telecommand not decoded: it matches no command", "exit 0")
	testkit.Says(t, succeed(t, "extract", path, boardCommands, "--raw"), `"arguments":{"state":1}`)

	folder := t.TempDir()
	succeed(t, "extract", path, boardCommands, "--format=csv", "--out="+folder)
	testkit.Says(t, string(testkit.Must(os.ReadFile(filepath.Join(folder, "command_apid_42.csv")))),
		"apid,sequence,command,arguments,given_raw,hex\n42,0,Set_Heater,\"{\"\"state\"\":\"\"On\"\"}\",,182a")

	type row struct {
		Command   string `parquet:"command"`
		Arguments string `parquet:"arguments"`
	}
	succeed(t, "extract", path, boardCommands, "--format=parquet", "--out="+folder)
	rows := testkit.Must(parquet.ReadFile[row](filepath.Join(folder, "command_apid_42.parquet")))
	testkit.Equal(t, "the rows", rows, []row{{"Set_Heater", `{"state":"On"}`}, {"Set_Wheel_Speed", `{"speed":-2}`}})
}

func TestExtractNeverDecodesATelecommandAsTelemetry(t *testing.T) {
	fields := filepath.Join(t.TempDir(), "fields.csv")
	testkit.OK(t, os.WriteFile(fields, []byte("name,data_type,bit_length\nA,uint,8\n"), 0o600))
	r := umbilical(t, "extract", uplinkRecording(t), "--definitions="+fields, "--apid=42")
	testkit.Equal(t, "standard output", r.out, "")
	testkit.Says(t, r.err, "3 telecommands not decoded: no commands are defined")
}
