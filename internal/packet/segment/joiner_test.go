package segment_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/segment"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	first  = packed.FirstSegment
	middle = packed.ContinuationSegment
	last   = packed.LastSegment
	whole  = packed.Unsegmented
)

func part(flag packed.SequenceFlag, count int, data string) []byte {
	return testkit.Segment(1, flag, count, []byte(data))
}

// join returns a line for each whole and each loss, in order.
func join(skip int, packets ...[]byte) (lines []string, totals segment.Totals) {
	j := segment.NewJoiner(skip, func(loss segment.Loss) {
		lines = append(lines, fmt.Sprintf("lost %d: %s", loss.Count, loss.Cause))
	})
	for _, packet := range packets {
		if joined := j.Add(packet); joined != nil {
			lines = append(lines, string(joined[packed.PrimaryHeaderSize:]))
		}
	}
	j.Finish()
	return lines, j.Totals
}

func TestAWholeIsAnOrdinaryPacketWithItsFirstSegmentsCount(t *testing.T) {
	j := segment.NewJoiner(0, nil)
	j.Add(part(first, 16383, "ab"))
	j.Add(part(middle, 0, "c"))
	testkit.Equal(t, "the whole", j.Add(part(last, 1, "de")), part(whole, 16383, "abcde"))
}

func TestWhatIsJoinedAndWhatIsLost(t *testing.T) {
	telecommand := part(whole, 9, "tc")
	telecommand[0] |= 0x10
	for name, c := range map[string]struct {
		packets [][]byte
		want    []string
		totals  segment.Totals
	}{
		"others between": {
			[][]byte{part(first, 0, "a"), testkit.SpacePacket(2, 0, []byte("x")), telecommand, part(last, 1, "b")},
			[]string{"x", "tc", "ab"},
			segment.Totals{Joined: 1},
		},
		"a gap, reported once": {
			[][]byte{part(first, 0, "a"), part(middle, 2, "c"), part(last, 3, "d"), part(whole, 4, "e")},
			[]string{"lost 0: a segment is missing or out of order", "e"},
			segment.Totals{Lost: 1, Discarded: 3},
		},
		"no first, twice": {
			[][]byte{part(middle, 1, "b"), part(last, 2, "c"), part(last, 4, "e")},
			[]string{"lost 1: the first segment is missing", "lost 4: the first segment is missing"},
			segment.Totals{Lost: 2, Discarded: 3},
		},
		"no last": {
			[][]byte{part(first, 0, "a"), part(first, 2, "c"), part(whole, 4, "e"), part(first, 5, "f")},
			[]string{
				"lost 0: the last segment is missing", "lost 2: the last segment is missing", "e",
				"lost 5: the input ended before the last segment",
			},
			segment.Totals{Lost: 3, Discarded: 3},
		},
		"copies": {
			[][]byte{part(first, 0, "a"), part(first, 0, "a"), part(last, 1, "b"), part(last, 1, "b")},
			[]string{"ab"},
			segment.Totals{Joined: 1, Repeats: 2},
		},
		"the same count with other bytes": {
			[][]byte{part(first, 0, "a"), part(middle, 1, "b"), part(middle, 1, "B"), part(last, 2, "c")},
			[]string{"lost 0: a segment is missing or out of order"},
			segment.Totals{Lost: 1, Discarded: 4},
		},
	} {
		got, totals := join(0, c.packets...)
		testkit.Equal(t, name, got, c.want)
		testkit.Equal(t, "the totals of "+name, totals, c.totals)
	}
}

func TestOnlyLaterSegmentsLoseTheirHeader(t *testing.T) {
	got, _ := join(2, part(first, 0, "HHa"), part(middle, 1, "HH"), part(last, 2, "HHb"),
		part(first, 3, "HHa"), part(last, 4, "H"))
	testkit.Equal(t, "the wholes", got, []string{"HHab", "lost 3: a segment has less data than --segment-skip"})
}

func TestAWholeMayBeLongerThanAPacketButNotEndless(t *testing.T) {
	data := string(make([]byte, packed.MaxDataSize))
	got, _ := join(0, part(first, 0, data), part(last, 1, data))
	testkit.Equal(t, "the length", len(got[0]), 2*packed.MaxDataSize)

	packets := [][]byte{part(first, 0, data)}
	for count := 1; count < 40; count++ {
		packets = append(packets, part(middle, count, data))
	}
	got, _ = join(0, packets...)
	testkit.Equal(t, "the losses", got, []string{"lost 0: the segments pass the limit of 1 MiB for one whole"})
}

func TestTheWholeThatHasWaitedLongestMakesRoom(t *testing.T) {
	var losses []segment.Loss
	j := segment.NewJoiner(0, func(loss segment.Loss) { losses = append(losses, loss) })
	const size = 1 << 16
	for apid := range packed.APID(segment.MaxHeldBytes/size + 1) {
		j.Add(testkit.Segment(apid, first, 0, make([]byte, size-packed.PrimaryHeaderSize)))
	}
	testkit.Equal(t, "the losses", losses, []segment.Loss{{APID: 0, Cause: segment.Crowded}})
	testkit.Equal(t, "the next one's length", len(j.Add(part(last, 1, "z"))), size+1)
}

func TestOverALossyLinkExactlyTheCompleteWholesAreGiven(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	j := segment.NewJoiner(0, func(segment.Loss) {})
	count := 0
	for range 5000 {
		var sent, got []byte
		complete := true
		for _, flag := range slices.Concat([]packed.SequenceFlag{first},
			slices.Repeat([]packed.SequenceFlag{middle}, random.IntN(4)), []packed.SequenceFlag{last}) {
			data := testkit.Noise(random, 1+random.IntN(9))
			sent = append(sent, data...)
			count++
			if random.IntN(8) == 0 {
				complete = false
			} else if joined := j.Add(testkit.Segment(1, flag, count, data)); joined != nil {
				got = joined[packed.PrimaryHeaderSize:]
			}
		}
		if complete != (got != nil) || complete && !bytes.Equal(got, sent) {
			t.Fatalf("up to count %d, complete is %t: got %x, sent %x", count, complete, got, sent)
		}
	}
}

func TestSkippingNeedsJoining(t *testing.T) {
	testkit.Says(t, (&segment.Options{Skip: 2}).Check(), "add --segments join")
	testkit.OK(t, (&segment.Options{Mode: segment.Join, Skip: 2}).Check())
}
