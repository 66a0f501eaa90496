package framing_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// live returns what a link gives for a stream that comes in random pieces.
func live(random *rand.Rand, format framing.Format, stream []byte) (packets [][]byte) {
	var got findings
	d := framing.NewDeframer(format, serialLine, &got)
	for longest := 1 + random.IntN(500); len(stream) > 0; {
		n := min(1+random.IntN(longest), len(stream))
		d.Feed(stream[:n], 0)
		stream = stream[n:]
	}
	d.End()
	return got.packets
}

func recorded(format framing.Format, stream []byte) (packets [][]byte, skips []framing.Skip) {
	source := iotest.HalfReader(bytes.NewReader(stream))
	s := framing.NewScanner(source, format, func(skip framing.Skip) { skips = append(skips, skip) })
	for packet, err := s.Next(); err == nil; packet, err = s.Next() {
		packets = append(packets, slices.Clone(packet))
	}
	return packets, skips
}

// awkwardData is full of the bytes that framings treat specially, in runs about as long as COBS's blocks.
func awkwardData(random *rand.Rand) (data []byte) {
	for range 1 + random.IntN(4) {
		piece := [][]byte{
			{0},
			{0xC0},
			{0xDB},
			{0xDB, 0xDC},
			{0x55},
			testkit.Hex(S),
			testkit.Noise(random, 3),
		}[random.IntN(7)]
		length := []int{1 + random.IntN(9), 245 + random.IntN(15)}[random.IntN(2)]
		data = append(data, bytes.Repeat(piece, length)[:length]...)
	}
	return data
}

func TestAnyPacketsSurviveAnySplitting(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	for trial := range 250 {
		format := testkit.FormatOf(framing.Framings[trial%len(framing.Framings)], 1274)
		var sent [][]byte
		var stream []byte
		for n := range 10 {
			sent = append(sent, testkit.SpacePacket(packed.APID(random.IntN(2048)), n, awkwardData(random)))
			if n%3 == 0 {
				sent[n] = testkit.Telecommand(42, 7, awkwardData(random)...)
			}
			stream = format.Append(stream, sent[n])
		}
		fromFile, skips := recorded(format, stream)
		testkit.Equal(t, "live", live(random, format, stream), sent)
		testkit.Equal(t, "recorded", fromFile, sent)
		testkit.Equal(t, "skips", len(skips), 0)
		if t.Failed() {
			t.Fatalf("that was trial %d, with %s", trial, format.Framing.Name())
		}
	}
}

func TestDamageCostsOnlyTheFramesThatItTouchesLiveAndRecorded(t *testing.T) {
	random, sums := rand.New(rand.NewPCG(13, 2)), checksum.For(packed.Telemetry)
	for trial := range 700 {
		format := testkit.FormatOf(framing.Framings[trial%len(framing.Framings)], 1274)
		format.Telemetry = sums[trial%len(sums)]
		var untouched [][]byte
		var stream []byte
		for n := range 30 {
			packet := testkit.Sealed(
				format.Telemetry,
				packed.APID(100+n%3),
				n/3,
				testkit.Noise(random, 1+random.IntN(90)),
			)
			frame := format.Append(nil, packet)
			// Damage stays between a frame's ends, since a delimiter is shared with the next frame.
			at := 2 + random.IntN(len(frame)-3)
			switch random.IntN(12) {
			case 0:
				frame[at] ^= 1 << random.IntN(8)
			case 1:
				frame = slices.Delete(frame, at, at+1+random.IntN(len(frame)-at-1))
			case 2:
				frame = slices.Insert(frame, at, testkit.Noise(random, 2+random.IntN(20))...)
			default:
				untouched = append(untouched, packet)
			}
			stream = append(stream, frame...)
		}
		got := live(random, format, stream)
		format.MaxData = packed.MaxDataSize // as recordings are read
		fromFile, _ := recorded(format, stream)
		// Damage that leaves the packet as it was, as at the very end of a frame, costs nothing.
		lost := testkit.FirstNotInOrder(untouched, got)
		if lost != nil || len(got) > len(untouched)+1 || !slices.EqualFunc(got, fromFile, bytes.Equal) {
			t.Fatalf("trial %d, %s with %v: of %d, %d came live and %d recorded; %X was lost",
				trial, format.Framing.Name(), format.Telemetry, len(untouched), len(got), len(fromFile), lost)
		}
	}
}

func TestACheckedRecordingReportsItsSkipsAndNotItsPrefixes(t *testing.T) {
	const bad = "0001C0000003AABA8A3A"
	for _, c := range []struct {
		format       framing.Format
		prefix       int
		stream, want string
	}{
		{checked, 0, S + A + S + bad + S + B + "00", "[{14 14 false} {42 1 true}]"},
		{checked, 2, "1111" + S + A + "2222" + S + bad + "3333" + S + B, "[{16 16 false}]"},
		{bareChecked, 2, "FFFF" + A + "FFFF" + bad + "FFFF" + B, "[{12 12 false}]"},
		{slip, 0, "C00001DBDC000003AABB8A3AC0C0FFFFC00001DBDC010003CCDD8D87C0", "[{14 2 false}]"},
	} {
		c.format.Prefix = c.prefix
		packets, skips := recorded(c.format, testkit.Hex(c.stream))
		testkit.Equal(t, "the packets", packets, [][]byte{testkit.Hex(A), testkit.Hex(B)})
		testkit.Equal(t, "the skips", fmt.Sprint(skips), c.want)
	}
}

func TestUncheckedAPIDsAndAnyVersion(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 3))
	unchecked, other := testkit.SpacePacket(7, 0, []byte("debug")), testkit.SpacePacket(8, 0, []byte("debug"))
	for _, format := range []framing.Format{checked, bareChecked, withChecks(cobs)} {
		format.Unchecked = new(byapid.Set)
		format.Unchecked.Add(7)
		stream := slices.Concat(
			format.Append(nil, other),
			format.Append(nil, unchecked),
			format.Append(nil, testkit.Hex(A)),
		)
		testkit.Equal(t, format.Framing.Name(), live(random, format, stream), [][]byte{unchecked, testkit.Hex(A)})
	}

	format, odd := bare, [][]byte{testkit.Hex("8001C000000055"), testkit.Hex("8001C001000055")}
	testkit.Equal(t, "without --any-version", len(live(random, format, slices.Concat(odd...))), 0)
	format.AnyVersion = true
	fromFile, _ := recorded(format, slices.Concat(odd...))
	testkit.Equal(t, "with it", [][][]byte{live(random, format, slices.Concat(odd...)), fromFile}, [][][]byte{odd, odd})
}
