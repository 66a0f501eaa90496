package byapid_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestASetHoldsItsListsInOrder(t *testing.T) {
	var set, other byapid.Set
	testkit.OK(t, set.AddList("0x7FF, 62-65,0"))
	testkit.OK(t, other.AddList("65,9"))
	set.Join(&other)
	testkit.Equal(t, "the APIDs", slices.Collect(set.All), []packed.APID{0, 9, 62, 63, 64, 65, 2047})
	testkit.Equal(t, "the length", set.Len(), 7)
	for apid, want := range map[packed.APID]bool{0: true, 1: false, 64: true, 2047: true, 2048: false} {
		testkit.Equal(t, fmt.Sprint("it has ", apid), set.Has(apid), want)
	}
}

func TestABadListNamesItsItem(t *testing.T) {
	for _, item := range []string{"", "2048", "9-5", "-1", "5-", "x"} {
		testkit.Says(t, new(byapid.Set).AddList("1,"+item), fmt.Sprintf("%q is not an APID", item))
	}
}

func TestATallyFollowsEachSequence(t *testing.T) {
	var tally byapid.Tally
	for i, count := range []int{16382, 16383, 0, 0, 4} {
		tally.Add(testkit.SpacePacket(5, count, make([]byte, 5-i)))
		tally.Add(testkit.SpacePacket(packed.IdleAPID, count, []byte{0}))
	}
	tally.Add(testkit.Telecommand(8, 1))
	figures := map[packed.APID]string{}
	for apid, e := range tally.Seen {
		figures[apid] = fmt.Sprint(e.Packets, e.Bytes, e.Telecommands, e.Shortest, e.Longest)
	}
	testkit.Equal(t, "packets, bytes, telecommands, shortest and longest", figures, map[packed.APID]string{
		5:               "5 45 0 7 11",
		8:               "1 10 1 10 10",
		packed.IdleAPID: "5 35 0 7 7",
	})
	testkit.Equal(t, "the sequence", tally[5].Sequence, byapid.Sequence{Gaps: 1, Missing: 3, Repeats: 1})
	testkit.Equal(t, "that of idle packets", tally[packed.IdleAPID].Sequence, byapid.Sequence{})
}

func FuzzAddList(f *testing.F) {
	f.Add("1,5-9,0x7D0")
	f.Fuzz(func(t *testing.T, list string) {
		var set, again byapid.Set
		if set.AddList(list) != nil {
			return
		}
		for apid := range set.All {
			testkit.OK(t, again.AddList(fmt.Sprint(apid)))
		}
		if set != again || set.Len() == 0 {
			t.Errorf("%q gives %v", list, slices.Collect(set.All))
		}
	})
}

func TestASetPrintsAsAList(t *testing.T) {
	var set byapid.Set
	testkit.OK(t, set.AddList("2047,0,1,2,63-64,9"))
	testkit.Equal(t, "the list", set.String(), "0-2,9,63-64,2047")
}
