package timecode_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func codesOf(texts ...string) (*timecode.Codes, error) {
	codes := new(timecode.Codes)
	for _, text := range texts {
		if err := codes.Add(testkit.Must(timecode.Parse(text))); err != nil {
			return nil, err
		}
	}
	return codes, nil
}

// secondsOf returns the GPS seconds of a packet whose data is 01 02, or 0 if it has no time.
func secondsOf(codes *timecode.Codes, apid packed.APID, secondaryHeader bool) int64 {
	packet := testkit.SpacePacket(apid, 0, []byte{1, 2})
	if secondaryHeader {
		packet[0] |= 0x08
	}
	instant, _ := codes.Read(packet)
	return instant.Seconds
}

const oneByte = "cuc,coarse=1,fine=0,epoch=gps"

func TestEachAPIDHasItsOwnCodeOrTheGeneralOne(t *testing.T) {
	named := testkit.Must(codesOf(oneByte+",apid=1,5-6", oneByte+",offset=1,apid=7"))
	withGeneral := testkit.Must(codesOf("cuc,coarse=2,fine=0,epoch=gps", oneByte+",apid=1,5-6"))
	for apid, want := range map[packed.APID][]int64{1: {1, 1}, 6: {1, 1}, 7: {2, 258}, 8: {0, 258}} {
		testkit.Equal(t, "the times", []int64{secondsOf(named, apid, true), secondsOf(withGeneral, apid, true)}, want)
	}
}

func TestWithNoSecondaryHeaderOnlyAPlacedCodeIsRead(t *testing.T) {
	for option, want := range map[string]int64{"": 0, ",offset=0": 1, ",apid=1": 1} {
		testkit.Equal(t, "the time with "+option, secondsOf(testkit.Must(codesOf(oneByte+option)), 1, false), want)
	}
	stated := timecode.Always(testkit.Must(timecode.Parse(oneByte)))
	testkit.Equal(t, "the time that a definition states", secondsOf(stated, 1, false), 1)
}

func TestAnAPIDHasOneCode(t *testing.T) {
	_, err := codesOf("cuc", "cds")
	testkit.Says(t, err, "for every APID too")
	_, err = codesOf("cuc,apid=1-5", "cds,apid=5")
	testkit.Says(t, err, "APID 5 already has a time code")
}

func TestAParameterKeepsItsLetterCase(t *testing.T) {
	codes := testkit.Must(codesOf("Parameter=/Sat/Stamp,apid=1", "cds"))
	testkit.Equal(t, "the names", codes.Parameters(), []string{"/Sat/Stamp"})
}
