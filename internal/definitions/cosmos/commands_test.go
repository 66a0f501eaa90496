package cosmos_test

import (
	"encoding/hex"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/commandtest"
)

// commandHead starts a command, up to the end of its primary header.
func commandHead(name string) string {
	return "COMMAND T " + name + ` BIG_ENDIAN "A command"
  APPEND_ID_PARAMETER STREAM 16 UINT MIN MAX 0x1865
  APPEND_PARAMETER SEQUENCE 16 UINT MIN MAX 0xC000
  APPEND_PARAMETER LENGTH 16 UINT MIN MAX 0
`
}

// commandCases has a body of parameters, and then pairs of arguments and data. Data that starts with ! is a refusal.
var commandCases = map[string][]string{
	"a range holds before the conversion, which is cut": {
		"APPEND_PARAMETER A 16 INT -9.0 9.0 -0.7\nPOLY_WRITE_CONVERSION 0 4\nPOLY_READ_CONVERSION 0 9",
		"", "FFFE", "A=8.99", "0023", "A=10", "!-9 to 9"},
	"segments": {
		"APPEND_PARAMETER A 8 UINT 0 99 1\nSEG_POLY_WRITE_CONVERSION 50 100 1\nSEG_POLY_WRITE_CONVERSION 10 0 2",
		"", "02", "A=50", "96"},
	"a default is not checked against states": {
		"APPEND_PARAMETER A 8 UINT 0 9 77\nSTATE Off 0\nSTATE ON 1\nSTATE ON 2", "", "4D", "A=on", "02", "A=1",
		"!OFF, ON"},
	"states of a string": {
		`APPEND_PARAMETER A 16 STRING 0x4F4B` + "\nSTATE RED \"R\"", "", "4F4B", "A=red", "5200", "A=G", "!RED"},
	"required": {"APPEND_PARAMETER A 8 UINT 0 9 1\nREQUIRED", "", "!A is missing"},
	"named bounds": {
		"APPEND_PARAMETER A 32 FLOAT MIN MAX MAX\nAPPEND_PARAMETER B 16 INT MIN_INT8 MAX_UINT8 MIN",
		"", "7F7FFFFD 8000", "B=256", "!-128 to 255"},
	"overflow": {
		"APPEND_PARAMETER A 8 INT -999 999 0\nOVERFLOW SATURATE\nAPPEND_PARAMETER B 8 STRING x\nOVERFLOW TRUNCATE",
		"A=-500 B=yz", "80 79", "A=1000", "!out of range"},
	"little-endian bit fields": {
		"PARAMETER A 52 4 UINT MIN MAX 1 \"\" LITTLE_ENDIAN\nPARAMETER B 60 8 UINT MIN MAX 0x32 \"\" LITTLE_ENDIAN",
		"", "21 03 00"},
	"what is given is written last": {
		"PARAMETER WORD 48 16 UINT MIN MAX 0x1234\nPARAMETER LOW 56 8 UINT MIN MAX 0x56",
		"", "1256", "WORD=0xAAAA", "AAAA", "WORD=0xAAAA LOW=1", "AA01", "LOW=1 WORD=0xAAAA", "AAAA"},
	"a trailer": {
		"APPEND_ARRAY_PARAMETER A 16 UINT -8\nPARAMETER END -8 8 UINT MIN MAX 0xEE", "", "EE", "A=[1,2]",
		"0001 0002 EE"},
	"a short array": {"APPEND_ARRAY_PARAMETER A 4 UINT 16", "A=[1,2]", "1200", "A=[1,2,3,4,5]", "!5 elements"},
	"a size fills itself in": {
		"APPEND_PARAMETER N 8 UINT 0 1 0\nAPPEND_PARAMETER A 0 STRING \"\"\nVARIABLE_BIT_SIZE N\n" +
			"APPEND_PARAMETER B 8 UINT 0 9 7", "", "00 07", "A=abc N=1", "03 616263 07"},
	"the length gives a size": {
		"APPEND_PARAMETER A 0 BLOCK 0x01\nVARIABLE_BIT_SIZE LENGTH 8 8", "", "01", "A=0203", "0203"},
	"changes": {
		"APPEND_PARAMETER A 8 UINT 0 9 1\nAPPEND_PARAMETER B 8 UINT 0 9 2\nSELECT_COMMAND T GO\nDELETE_PARAMETER B\n" +
			"SELECT_PARAMETER A\nMAXIMUM_VALUE 99\nDEFAULT_VALUE 3", "", "03 00", "A=99", "63 00", "B=1",
		"!no argument"},
	"code that only works out the length": {
		"APPEND_PARAMETER A 8 UINT 0 9 1\nSELECT_PARAMETER LENGTH\nWRITE_CONVERSION length.rb", "", "01"},
	"code":           {"APPEND_PARAMETER A 8 UINT 0 9 1\nWRITE_CONVERSION x.rb", "", "!defs:6: a conversion in code"},
	"Ruby":           {"APPEND_PARAMETER A 8 UINT 0 9 <%= rand(9) %>", "", "!defs:5: Ruby"},
	"a template":     {"APPEND_PARAMETER A 8 UINT 0 9 1\nTEMPLATE \"x\"", "", "!TEMPLATE"},
	"a misspelling":  {"APPEND_PARAMETER A 8 UINT 0 9 1\nHAZARDUS", "", "!did you mean HAZARDOUS"},
	"a missing word": {"APPEND_PARAMETER A 8 UINT 0 9", "", "!MIN MAX DEFAULT"},
	"disabled":       {"APPEND_PARAMETER A 8 UINT 0 9 1\nDISABLED", "", "!DISABLED"},
	"virtual":        {"APPEND_PARAMETER A 8 UINT 0 9 1\nVIRTUAL", "", "!abstract"},
}

func TestCommandsFollowCOSMOSAndAFaultCostsOnlyItsOwn(t *testing.T) {
	for name, test := range commandCases {
		t.Run(name, func(t *testing.T) {
			other := commandHead("OTHER") + "APPEND_PARAMETER A 8 UINT 0 9 9"
			c := commandtest.Load(t, commandHead("GO")+test[0]+"\n"+other)
			c.Gives("T/OTHER", "09")
			for i := 1; i < len(test); i += 2 {
				if want := test[i+1]; want[0] == '!' {
					c.Refuses("GO "+test[i], want[1:])
				} else {
					c.Gives("GO "+test[i], want)
				}
			}
		})
	}
}

func TestWhatNeedsConfirmation(t *testing.T) {
	c := commandtest.Load(t, commandHead("FIRE")+"HAZARDOUS \"It is final\"\nAPPEND_ID_PARAMETER OP 8 UINT 0 9 1\n"+
		commandHead("MOVE")+"APPEND_ID_PARAMETER OP 8 UINT 0 9 2\nAPPEND_PARAMETER WAY 8 UINT 0 9 0\n"+
		"STATE IN 0\nSTATE OUT 1 HAZARDOUS \"It may jam\"")
	testkit.Says(t, c.Gives("FIRE", "01").Hazard, "It is final")
	testkit.Says(t, c.Gives("MOVE WAY=1", "02 01").Hazard, "It may jam")
	testkit.Says(t, c.Gives("MOVE OP=1", "01 00").Hazard, "OP is overridden")
	plain := c.Gives("MOVE LENGTH=9", "02 00")
	testkit.Equal(t, "the hazard", plain.Hazard, "")
	testkit.Equal(t, "the packet", hex.EncodeToString(plain.Packet), "1865c00000010200")
}

func FuzzCommands(f *testing.F) {
	var seeds []string
	for _, test := range commandCases {
		seeds = append(seeds, commandHead("GO")+test[0])
	}
	commandtest.Fuzz(f, seeds...)
}

func TestAnArgumentThatChangesAnIDByOverlapNeedsConfirming(t *testing.T) {
	commands := commandtest.Load(t, commandHead("GO")+"ID_PARAMETER OPCODE 48 8 UINT 0 255 1\n"+
		"PARAMETER WORD 48 16 UINT MIN MAX 0x0100\nOVERLAP\n")
	testkit.Equal(t, "the hazard", testkit.Must(commands.Encode("GO WORD=0x0105")).Hazard, "")
	testkit.Says(t, testkit.Must(commands.Encode("GO WORD=0x0205")).Hazard, "overlaps OPCODE")
}
