package byapid_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestWhatSequenceCountsShow(t *testing.T) {
	for _, c := range []struct {
		name   string
		counts []int
		want   byapid.Sequence
	}{
		{"a wrap", []int{16382, 16383, 0, 1}, byapid.Sequence{}},
		{"a loss across a wrap", []int{16380, 0, 1}, byapid.Sequence{Gaps: 1, Missing: 3}},
		{"the longest loss", []int{5, 5 + 8192}, byapid.Sequence{Gaps: 1, Missing: 8191}},
		{"a longer jump", []int{5, 5 + 8193}, byapid.Sequence{Restarts: 1}},
		{"a reboot, and a loss after it", []int{519, 520, 0, 1, 4}, byapid.Sequence{Restarts: 1, Gaps: 1, Missing: 2}},
		{"a reboot from a high count", []int{12000, 0, 1}, byapid.Sequence{Restarts: 1}},
		{"an early reboot", []int{0, 1, 2, 0, 1, 2, 3}, byapid.Sequence{Restarts: 1}},
		{"a swap", []int{102, 104, 103, 105}, byapid.Sequence{Reordered: 1}},
		{"a swap across a wrap", []int{16382, 0, 16383, 1}, byapid.Sequence{Reordered: 1}},
		{"a swap at the start", []int{1, 0, 2, 3}, byapid.Sequence{Reordered: 1}},
		{"a late one in a longer gap", []int{1, 5, 3, 6}, byapid.Sequence{Gaps: 2, Missing: 2, Reordered: 1}},
		{"a late one that comes twice", []int{1, 3, 2, 2, 4}, byapid.Sequence{Reordered: 1, Repeats: 1}},
		{"a stray old one", []int{519, 520, 7, 521}, byapid.Sequence{Reordered: 1}},
		{"a count that stays", []int{0, 0, 0}, byapid.Sequence{Repeats: 2}},
	} {
		var tally byapid.Tally
		for _, count := range c.counts {
			tally.Add(testkit.SpacePacket(33, count, []byte{1}))
		}
		testkit.Equal(t, c.name, tally[33].Sequence, c.want)
	}
}

func TestAMessageIDIsAnsweredWithItsAPID(t *testing.T) {
	testkit.Says(t, new(byapid.Set).AddList("5,0x1882"), "cFS message id, write 130 (0x82)")
}

func TestTelecommandsAreASeriesOfTheirOwnAndSegmentsAreCounted(t *testing.T) {
	var tally byapid.Tally
	for _, packet := range []string{"00214384000055", "1021C005000055", "00218385000055", "1021C006000055"} {
		tally.Add(testkit.Hex(packet))
	}
	testkit.Equal(t, "the sequence", tally[33].Sequence, byapid.Sequence{})
	testkit.Equal(t, "telecommands and segments", []uint64{tally[33].Telecommands, tally[33].Segments}, []uint64{2, 2})
}
