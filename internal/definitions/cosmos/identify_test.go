package cosmos_test

import (
	"fmt"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// event returns a packet of APID 1, with some lines before its last item.
func event(name, lines string) string {
	return head(name, "1", "BIG_ENDIAN") + lines + "\nITEM V 48 8 UINT\n"
}

func (l loaded) chooses(t *testing.T, byData map[string]string) {
	t.Helper()
	for data, want := range byData {
		testkit.Equal(t, "the kind of "+data, l.chosen(1, data), want)
	}
}

func TestThePacketIsTheFirstWhoseIDItemsMatch(t *testing.T) {
	l := load(t, event("STOP", "APPEND_ID_ITEM KIND 8 UINT MAX\nAPPEND_ID_ITEM CAUSE 16 INT -2 '' LITTLE_ENDIAN")+
		event("TEXT", "APPEND_ID_ITEM MAGIC 24 STRING 0x4F4B")+
		event("KEYED", "ID_ITEM KEY -16 16 BLOCK 'OK'")+
		event("OTHER", ""))
	testkit.Equal(t, "the notices", l.notices, "")
	l.chooses(t, map[string]string{"FFFEFF4F4B": "STOP", "4F4B00": "TEXT", "004F4B": "KEYED", "FFFFFE": "OTHER"})
	testkit.Equal(t, "a packet too short for the others' ID items", l.values("07"), "{V:7}")
	testkit.Equal(t, "another APID", l.chosen(2, "FFFEFF"), "")
}

func TestOfTwoPacketsWithTheSameIDs(t *testing.T) {
	twins := event("EARLIER", "") + event("LATER", "")
	alike := load(t, twins)
	alike.chooses(t, map[string]string{"00": "LATER"})
	testkit.Says(t, alike.notices, "the packet EARLIER is left out...LATER")

	mixed := load(t, event("ODD", "APPEND_ID_ITEM KIND 8 UINT 9")+twins)
	mixed.chooses(t, map[string]string{"00": "EARLIER", "09": "ODD"})
	testkit.Says(t, mixed.notices, "the packet LATER is left out...EARLIER")
}

func TestAPacketWithNoIDItemsTakesWhatIsLeft(t *testing.T) {
	l := load(t, "TELEMETRY CRAFT PATTERN BIG_ENDIAN\nVIRTUAL\nITEM V 48 8 UINT\n"+
		"TELEMETRY CRAFT ANY BIG_ENDIAN\nITEM V 48 8 UINT\n"+sound)
	testkit.Equal(t, "the packets", []string{l.chosen(1, "00"), l.chosen(2, "00")}, []string{"ANY", "SOUND"})
}

func TestARepeatedNameReplacesThePacket(t *testing.T) {
	l := load(t, big+"APPEND_ITEM OLD 8 UNIT\n"+big+"APPEND_ITEM NEW 8 UINT")
	testkit.Equal(t, "the values", l.values("01"), "{NEW:1}")
	testkit.Equal(t, "the omissions", len(l.Omissions), 0)
	testkit.Says(t, l.notices, "defs.txt:6: HK replaces")
}

func TestAFaultyPacketKeepsItsOwnPacketsAndNoOthers(t *testing.T) {
	one, other := event("ONE", "APPEND_ID_ITEM KIND 8 UINT 1"), event("OTHER", "")
	known := load(t, event("BAD", "APPEND_ID_ITEM KIND 8 UINT 2\nAPPEND_ITEM A 7 FLOAT")+one+other)
	known.chooses(t, map[string]string{"01": "ONE", "02": "no BAD", "03": "OTHER"})

	// Where its second ID item lies is not known, so any packet that ONE does not take may be its own.
	unsure := load(t, event("BAD", "APPEND_ITEM A 7 FLOAT\nAPPEND_ID_ITEM KIND 8 UINT 2")+one+other)
	unsure.chooses(t, map[string]string{"01": "ONE", "02": "no BAD", "03": "no BAD"})
}

func TestIDItemsHaveALimit(t *testing.T) {
	var lines string
	for i := range 64 {
		lines += fmt.Sprintf("ID_ITEM K%d 48 8 UINT 0\n", i)
	}
	costsItsPacket(t, lines, "defs.txt:68: ...64 ID items")
}

func TestPacketsOfTwoTargetsAreRivals(t *testing.T) {
	l := load(t, event("HK", "")+"TELEMETRY OTHER"+event("HK", "")[len("TELEMETRY CRAFT"):])
	l.chooses(t, map[string]string{"00": "CRAFT/HK or OTHER/HK"})
}
