package byapid

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestASetHoldsItsListsInOrder(t *testing.T) {
	var set, other Set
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
		testkit.Says(t, new(Set).AddList("1,"+item), fmt.Sprintf("%q is not an APID", item))
	}
}

func TestATallyFollowsEachSequence(t *testing.T) {
	var tally Tally
	for i, count := range []int{16382, 16383, 0, 0, 4} {
		tally.Add(testkit.SpacePacket(5, count, make([]byte, 5-i)))
		tally.Add(testkit.SpacePacket(packed.IdleAPID, count, []byte{0}))
	}
	tally.Add(testkit.Telecommand(8, 1))
	testkit.Equal(t, "the entries", maps.Collect(tally.Seen), map[packed.APID]*Entry{
		5: {Packets: 5, Bytes: 45, Gaps: 1, Missing: 3, Repeats: 1, Shortest: 7, Longest: 11, last: 4},
		8: {Packets: 1, Bytes: 10, Telecommands: 1, Shortest: 10, Longest: 10},

		packed.IdleAPID: {Packets: 5, Bytes: 35, Shortest: 7, Longest: 7, last: 4},
	})
}

func FuzzAddList(f *testing.F) {
	f.Add("1,5-9,0x7D0")
	f.Fuzz(func(t *testing.T, list string) {
		var set, again Set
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
