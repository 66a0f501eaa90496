package fieldcsv_test

import (
	"fmt"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	apidHeader = "name,data_type,bit_length,apid\n"
	ofNone     = header + "A,uint,8\n"
	ofTen      = apidHeader + "A,uint,8,10\n"
)

// pair loads files called 0.csv, 1.csv and so on. It describes each kind of packet, and then any notices or error.
func pair(t *testing.T, apids []packed.APID, texts ...string) (outcome string) {
	options := definitions.Options{APIDs: make([]byapid.Set, len(apids))}
	for i, apid := range apids {
		options.APIDs[i].Add(apid)
	}
	folder := t.TempDir()
	for i, text := range texts {
		options.Paths = append(options.Paths, testkit.File(t, folder, fmt.Sprint(i, ".csv"), text))
	}
	notices := ""
	loaded, err := options.Load(func(notice string) { notices += notice })
	if err != nil {
		return err.Error()
	}
	for _, shape := range loaded.Shapes {
		outcome += fmt.Sprintf("%s=%s", shape.Name, &shape.APIDs)
		for _, slot := range shape.Slots {
			outcome += fmt.Sprintf(",%s@%d", slot.Name, slot.Offset)
		}
		outcome += " "
	}
	return outcome + notices
}

func TestAFileMayNameItsAPIDs(t *testing.T) {
	for rows, want := range map[string]string{
		"A,uint,8,\nB,uint,8,0x0A\n":                        "0=10,A@48,B@56 ",
		"A,uint,8,1.0E+01\nB,uint,8,10\n":                   "0=10,A@48,B@56 ",
		"A,uint,8,1\nB,uint,8,\nA,uint,4,5-6\nC,uint,8,1\n": "0_1=1,A@48,B@56,C@64 0_5-6=5-6,A@48 ",
	} {
		testkit.Equal(t, rows, pair(t, nil, apidHeader+rows), want)
	}
	testkit.Says(t, pair(t, nil, apidHeader+"A,uint,8,\nB,uint,8,1\nC,uint,8,2\n"), "0.csv:2: ...fill in its apid")
	testkit.Says(t, pair(t, nil, apidHeader+"A,uint,8,2048\nB,uint,8,\"1,024\"\n"), "0.csv:2: apid", "0.csv:3: apid")
}

func TestAPIDsGoToTheFilesThatNeedThemOrToAll(t *testing.T) {
	const want = "0=10,A@48 1=7,A@48 "
	testkit.Equal(t, "one for the needy", pair(t, []packed.APID{7}, ofTen, ofNone), want)
	testkit.Equal(t, "one for each", pair(t, []packed.APID{10, 7}, ofTen, ofNone), want)

	testkit.Says(t, pair(t, []packed.APID{7, 10}, ofTen, ofNone),
		"0.csv: its column apid says 10, and its --apid says 7")
	testkit.Says(t, pair(t, []packed.APID{10, 7}, ofTen, ofNone, ofTen),
		"1.csv: there are 2 values of --apid for 3 CSVs")
	testkit.Says(t, pair(t, []packed.APID{7}, ofNone, ofTen, ofNone),
		"2.csv: a CSV does not say...--apid 7 went to ...0.csv")
	testkit.Says(t, pair(t, []packed.APID{7, 8}, ofNone), "0=7,A@48 an --apid is left over")
}

func TestAFileThatCannotBeReadDoesNotShiftTheAPIDsOfOthers(t *testing.T) {
	outcome := pair(t, []packed.APID{7, 10}, "PK\x03\x04", ofTen)
	testkit.Says(t, outcome, "0.csv: this is a workbook")
	testkit.Equal(t, "1.csv is blamed", testkit.Matches(outcome, "1.csv"), false)
}
