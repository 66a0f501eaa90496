package commandlist_test

import (
	"encoding/hex"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/commandtest"
)

const heater = `name: Heater
apid: 101
byte_order: little
header:
  - {name: opcode, type: u8}
commands:
  - name: Set_Mode
    opcode: 1
    arguments:
      - {name: mode, type: u8, labels: [OFF, HOLD, BAKE], hazardous: {BAKE: it gets hot}, default: HOLD}
  - name: Set_Target
    opcode: 2
    arguments:
      - {name: target, type: i16, range: [-20, 60], units: °C, calibration: {polynomial: [10, 0.25]}}
      - {name: fan, type: u8, default: 50, calibration: {spline: [[0, 100], [200, 0]]}}
  - name: Load
    opcode: 3
    apid: 102
    hazardous: true
    bytes: CA FE
    arguments:
      - {name: label, type: text, size: 4, terminated: true, default: "é"}
      - {name: n, type: u16, byte_order: big}
      - name: steps
        count: n
        default: [{level: 1}]
        fields:
          - {name: level, type: u4}
          - {name: spare, type: u4, value: 15}
          - {name: lit, type: bool, default: true}
      - {name: key, type: bytes, size: 2, default: "0001"}
`

func TestEachKeyShapesTheBytes(t *testing.T) {
	for _, saved := range testkit.AsSaved(heater) {
		c := commandtest.Load(t, saved)
		testkit.Equal(t, "the hazard", c.Gives("Heater/Set_Mode", "01 01").Hazard, "")
		testkit.Says(t, c.Gives("set_mode mode=bake", "01 02").Hazard, "it gets hot")
		c.Gives("Set_Target target=-2.25", "02 CFFF 64")
		c.Refuses("Set_Target target=61", "-20 to 60")
		c.Refuses("Set_Target target=0 fan=101", "beyond what its conversion covers")
		load := c.Gives("Load", "03 CAFE C3A90000 0001 F101 0001")
		testkit.Equal(t, "the header", hex.EncodeToString(load.Packet[:6]), "1066c000000c")
		testkit.Says(t, load.Hazard, "hazardous")
		c.Gives(`Load label=abc steps=[{"level":2,"lit":false},{"level":3}]`, "03 CAFE 61626300 0002 F200 F301 0001")
		c.Refuses("Load label=abcd key=01 opcode=1", "up to 3 bytes", "2 bytes in hex", "fixes opcode")
	}
}

func TestTheNamedHeadersAreLASPsAndCFSs(t *testing.T) {
	const lasp = "header: lasp\nbyte_order: little\napid: 8\ncommands: [{name: Go, id: 0x1234, bytes: '05'}]"
	const cfs = "header: cfs\napid: 6\ncommands: [{name: Go, function_code: 1}]"
	for text, want := range map[string][]byte{
		lasp: testkit.Telecommand(8, 0x1234, 5),
		cfs:  testkit.Hex("1806c00000010121"),
	} {
		command := testkit.Must(commandtest.Load(t, text).Find("Go"))
		got := testkit.Must(command.Encode(nil, telecommand.Options{Checksum: checksum.XOR8})).Packet
		testkit.Equal(t, "the packet", hex.EncodeToString(got), hex.EncodeToString(want))
	}
}

func TestAMistakeFailsTheLoadAndNamesItsLine(t *testing.T) {
	for command, want := range map[string]string{
		"{name: Go}":                      "has no id",
		"{name: Go, id: 70000}":           "id...0 to 65535",
		"{name: Go Now, id: 1}":           "cannot be a name",
		"{name: Go, id: 1, apid: -1}":     "0 to 2047",
		"{name: Noop, id: 1}":             "two commands of one name",
		"{name: Go, id: 1, hazard: true}": "hazardous",
	} {
		text := "apid: 1\nheader: lasp\ncommands:\n- {name: Noop, id: 0}\n- " + command
		_, err := commandtest.Read(t, t.TempDir(), text)
		testkit.Says(t, err, "defs:5: ..."+want)
	}
	for argument, want := range map[string]string{
		"type: word":                                     "there is no type",
		"type: u3":                                       "type: u5",
		"type: u8, default: 256":                         "0 to 255",
		"type: u8, range: [0,5, 10]":                     "two ends",
		"type: u8, labels: {A: 256}":                     "does not fit",
		"type: u8, labels: [A], hazardous: {B: x}":       "no label B",
		"type: u8, hazardous: true":                      "move it to the command",
		"type: u8, size: 2":                              "cannot have size",
		"type: u8, count: n":                             "no n beside it",
		"type: u8, calibration: {polynomial: [0, 1, 2]}": "straight line",
		"type: u8, calibration: {spline: [[0, 0], [1, 5], [2, 3]]}": "only rise or only fall",
	} {
		text := "apid: 1\ncommands:\n- {name: Go, arguments: [{name: a, " + argument + "}]}"
		_, err := commandtest.Read(t, t.TempDir(), text)
		testkit.Says(t, err, "defs:3: ..."+want)
	}
}

func TestInAFolderAdamantsOwnCommandsArePassedOver(t *testing.T) {
	folder := t.TempDir()
	testkit.File(t, folder, "heater.yaml", heater)
	testkit.File(t, folder, "router.commands.yaml", "commands:\n  - name: Noop\n    arg_type: Packed_U16.T\n")
	options := definitions.Options{Paths: []string{folder}}
	set := testkit.Must(options.LoadCommands(func(notice string) { t.Error(notice) }))
	testkit.Equal(t, "the commands", len(set.All()), 3)
}

func FuzzCommandList(f *testing.F) {
	commandtest.Fuzz(f, heater, "header: cfs\napid: 6\ntrailer: [{name: crc, type: u16}]\n"+
		"commands: [{name: Go, function_code: 1, arguments: [{name: a, type: text, max_size: 9}]}]")
}
