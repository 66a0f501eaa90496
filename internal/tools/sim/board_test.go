package sim

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func newBoard() *board { return &board{random: rand.New(rand.NewPCG(1, 0))} }

func TestTenAttitudePacketsComeForEachOfHousekeeping(t *testing.T) {
	b := newBoard()
	counts := map[packed.APID]packed.SequenceCount{}
	for tick := range 30 {
		for _, packet := range b.step(time.Now(), time.Duration(tick)*time.Second, 0) {
			apid := packed.APIDOf(packet)
			testkit.Equal(t, "the sequence count", packed.SequenceCountOf(packet), counts[apid])
			testkit.Equal(t, "the CRC's remainder", packed.CRC16(packet), 0)
			counts[apid]++
		}
	}
	testkit.Equal(t, "housekeeping packets", counts[HousekeepingAPID], 3)
	testkit.Equal(t, "attitude packets", counts[AttitudeAPID], 30)
}

func TestHousekeepingFollowsTheOrbit(t *testing.T) {
	const noon, lateNight = 22, 75 // seconds
	b := newBoard()
	testkit.Equal(t, "the mode in the sun", b.housekeeping(noon, 0)[0], modeScience)
	night := b.housekeeping(lateNight, 3)
	testkit.Equal(t, "the mode in the cold", night[0], modeNominal|heaterOn)
	testkit.Equal(t, "the telecommands and the uptime", night[7:], []byte{0, 3, 0, 0, 0, lateNight})
}

func TestDamageFlipsCutsOrAddsNoise(t *testing.T) {
	b := newBoard()
	frame := testkit.Framed(testkit.Numbered(1, 0))
	kinds := map[string]bool{}
	for range 100 {
		damaged := b.damage(slices.Clone(frame))
		switch {
		case bytes.Equal(damaged, frame):
			t.Fatal("a frame was left as it was")
		case bytes.HasPrefix(frame, damaged):
			kinds["cut"] = true
		case bytes.HasPrefix(damaged, frame):
			kinds["noise"] = true
		default:
			kinds["flip"] = true
		}
	}
	testkit.Equal(t, "the kinds of damage", slices.Sorted(maps.Keys(kinds)), []string{"cut", "flip", "noise"})
}

func TestAPacketCanEndInAnotherChecksum(t *testing.T) {
	data := []byte("reading")
	for _, c := range checksum.For(packed.Telemetry) {
		testkit.Equal(t, c.String(), reseal(testkit.WithCRC(10, 3, data), c), testkit.Sealed(c, 10, 3, data))
	}
}
