package framing_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	S, A, B = testkit.S, testkit.A, testkit.B
	silence = "silence" // stands for a pause that outlasts the frame timeout

	frameTimeout, spanTimeout framing.Duration = 1, 30
)

var (
	serialLine = framing.Timing{FrameTimeout: frameTimeout, SpanTimeout: spanTimeout}
	tcp        = framing.Timing{FrameTimeout: frameTimeout, Lossless: true}

	plain       = framing.Adamant(1274)
	checked     = withChecks(plain)
	bare        = testkit.FormatOf(framing.Length{}, 1274)
	bareChecked = withChecks(bare)
	slip        = testkit.FormatOf(framing.SLIP{}, 1274)
	cobs        = testkit.FormatOf(framing.COBS{}, 1274)
	kiss        = testkit.FormatOf(framing.KISS{}, 1274)

	undelimited = []framing.Format{plain, checked, bare, bareChecked}
	delimited   = []framing.Format{slip, cobs, kiss, withChecks(slip), withChecks(cobs), withChecks(kiss)}
	formats     = slices.Concat(undelimited, delimited, []framing.Format{
		withChecks(framing.Format{Framing: framing.Sync{}, Sync: []byte{0xFE, 0xFE, 0xD4}, MaxData: 40}),
		withChecks(framing.Format{Framing: framing.Length{}, Prefix: 3, AnyVersion: true, MaxData: 40}),
		{Framing: framing.SLIP{}, MaxData: 40},
		{Framing: framing.COBS{}, MaxData: 40},
	})
)

func withChecks(format framing.Format) framing.Format {
	format.Checks = framing.AdamantChecks
	return format
}

// findings keeps what a deframer reports, as text.
type findings struct {
	lines    []string
	packets  [][]byte
	began    []framing.Time
	withheld int
	searches []uint32
	framed   uint64 // bytes of the packets
}

func (f *findings) Withheld([]byte) { f.withheld++ }

func (f *findings) Packet(packet []byte, began framing.Time) {
	f.packets = append(f.packets, slices.Clone(packet))
	f.began = append(f.began, began)
	f.lines, f.framed = append(f.lines, fmt.Sprintf("%X", packet)), f.framed+uint64(len(packet))
}

func (f *findings) Refused(why framing.Refusal, _ []byte) {
	f.lines = append(
		f.lines,
		[]string{
			framing.Oversize:  "oversize",
			framing.BadCRC:    "crc",
			framing.TimedOut:  "timeout",
			framing.Malformed: "malformed",
		}[why],
	)
}

func (f *findings) Searching(bytesRead uint32) { f.searches = append(f.searches, bytesRead) }

func TestFieldCases(t *testing.T) {
	const slipA = "0001DBDC000003AABB8A3A"
	long := "0001C00001FF" + strings.Repeat("55", 512)
	telecommand := fmt.Sprintf("%X", testkit.Telecommand(5, 0x1234))
	for _, c := range []struct {
		name         string
		format       framing.Format
		stream, want []string
	}{
		{"two frames", plain, []string{S + A + S + B}, []string{A, B}},
		{"a length of all ones", plain, []string{S + "0001C000FFFF" + S + A}, []string{"oversize", A}},
		{"a doubled sync pattern", plain, []string{S + S + A}, []string{A}},
		{"half a sync pattern first", plain, []string{"FED4" + S + A}, []string{A}},
		{"a cut frame", checked, []string{S + A[:14] + S + B}, []string{"crc", B}},
		{"a flipped bit", checked, []string{S + "0001C0000003AABA8A3A" + S + B}, []string{"crc", B}},
		{"a header and then silence", plain, []string{S + A[:12], silence, S + B}, []string{"timeout", B}},
		{
			"a frame inside one that times out",
			plain,
			[]string{S + "0001C0000400" + S + B, silence},
			[]string{"timeout", B},
		},
		{"a length that needs both bytes", plain, []string{S + long + S + A}, []string{long, A}},
		{"a telecommand", checked, []string{S + telecommand}, []string{telecommand}},
		{
			"a telecommand that may be a damaged frame's data",
			checked,
			[]string{S + "0001C0000011" + S + telecommand + "00000000" + S + B},
			[]string{"crc", B},
		},
		{"bare packets", bare, []string{A + B}, []string{A, B}},
		{
			"an oversize bare packet",
			bare,
			[]string{"0001C00007FF" + strings.Repeat("00", 2048) + B},
			[]string{"oversize", B},
		},
		{"a damaged bare packet", bareChecked, []string{"0001C0000003AABA8A3A" + B, silence}, []string{"crc", B}},
		{"SLIP with empty frames", slip, []string{"C0C0" + slipA + "C0C0C0"}, []string{A}},
		{"a bad escape", slip, []string{"C0" + slipA[:16] + "DB00C0" + slipA + "C0"}, []string{"malformed", A}},
		{"a SLIP frame that lost a byte", slip, []string{slipA[:20] + "C0" + slipA + "C0"}, []string{"malformed", A}},
		{
			"a SLIP frame with no end",
			slip,
			[]string{strings.Repeat("55", 9000) + "C0" + slipA + "C0"},
			[]string{"oversize", A},
		},
		{"a SLIP frame and then silence", slip, []string{slipA[:16], silence, slipA + "C0"}, []string{"timeout", A}},
		{"a KISS setting", kiss, []string{"C00132C0" + "C006" + slipA + "C0" + "C000" + slipA + "C0"}, []string{A}},
		{"KISS ports 1 and 12", kiss, []string{"C010" + slipA + "C0" + "DBDC" + slipA + "C0"}, []string{A, A}},
		{"COBS", cobs, []string{"010301C0010603AABB8A3A00"}, []string{A}},
		{"a COBS code past the end", cobs, []string{"010301C0010703AABB8A3A00"}, []string{"malformed"}},
	} {
		for _, readSize := range []int{1, 2, 3, 5, 7, 11, 1 << 20} {
			var got findings
			d := framing.NewDeframer(c.format, serialLine, &got)
			for _, part := range c.stream {
				if part == silence {
					d.Silence(frameTimeout)
					continue
				}
				for read := range slices.Chunk(testkit.Hex(part), readSize) {
					d.Feed(read, 0)
				}
			}
			testkit.Equal(t, fmt.Sprintf("%s, in reads of %d", c.name, readSize), got.lines, c.want)
		}
	}
}

// roughStream is frames of which many are cut, flipped, doubled or followed by noise.
func roughStream(random *rand.Rand, format framing.Format) (stream []byte) {
	for n := range random.IntN(30) {
		frame := format.Append(
			nil,
			testkit.WithCRC(packed.APID(random.IntN(4)), n, testkit.Noise(random, random.IntN(150))),
		)
		switch random.IntN(10) {
		case 0:
			frame = frame[:random.IntN(len(frame))]
		case 1:
			frame[random.IntN(len(frame))] ^= 1 << random.IntN(8)
		case 2:
			frame = append(frame, testkit.Noise(random, random.IntN(60))...)
		case 3:
			frame = append(slices.Clone(format.Sync[:random.IntN(len(format.Sync)+1)]), frame...)
		case 4:
			frame = format.Append(nil, testkit.Telecommand(3, packed.CommandID(n)))
		}
		stream = append(stream, frame...)
	}
	return stream
}

// checkSplits compares one read with many, and checks that every byte is accounted for.
func checkSplits(t *testing.T, format framing.Format, stream []byte, nextRead func() int) {
	t.Helper()
	var whole, split findings
	once, often := framing.NewDeframer(format, serialLine, &whole), framing.NewDeframer(format, serialLine, &split)
	once.Feed(stream, 0)
	for rest := stream; len(rest) > 0; {
		n := min(nextRead(), len(rest))
		often.Feed(rest[:n], 0)
		rest = rest[n:]
	}
	once.End()
	often.End()
	if !reflect.DeepEqual(whole, split) || once.Counts() != often.Counts() {
		t.Fatalf("%+v of %X\nwhole: %v %v\nsplit: %v %v", format, stream, whole, once.Counts(), split, often.Counts())
	}
	if c := once.Counts(); !format.Framing.Delimited() &&
		c.Bytes != c.Discarded+whole.framed+c.Frames*uint64(len(format.Sync)) {
		t.Fatalf("%+v of %X: the counts %+v do not add up", format, stream, c)
	}
	for _, line := range whole.lines {
		if packet, err := hex.DecodeString(line); err == nil && !format.Holds(packet) {
			t.Fatalf("%s was delivered, and its checksum fails", line)
		}
	}
}

func TestHowBytesAreSplitNeverChangesTheResult(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 2000 {
		format, longest := formats[trial%len(formats)], 1+random.IntN(200)
		checkSplits(t, format, roughStream(random, format), func() int { return 1 + random.IntN(longest) })
	}
}

func FuzzDeframer(f *testing.F) {
	for i, format := range formats {
		f.Add(roughStream(rand.New(rand.NewPCG(3, uint64(i))), format), uint8(i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, stream []byte, format, readSize uint8) {
		checkSplits(t, formats[int(format)%len(formats)], stream, func() int { return 1 + int(readSize) })
	})
}

func TestNoiseAndFramesWithNoEndAreNotKept(t *testing.T) {
	noise, endless := testkit.Noise(rand.New(rand.NewPCG(1, 1)), 64<<10), bytes.Repeat([]byte{0x55}, 64<<10)
	for _, format := range formats {
		for _, stream := range [][]byte{noise, endless} {
			d := framing.NewDeframer(format, serialLine, new(ignored))
			for range 8 {
				d.Feed(stream, 0)
			}
			allocations := testing.AllocsPerRun(10, func() { d.Feed(stream, 0) })
			if allocations > 0 || d.Held() > 2*1280+2 {
				t.Errorf("%+v: %v allocations, and %d bytes held", format, allocations, d.Held())
			}
		}
	}
}

type ignored struct{}

func (*ignored) Packet([]byte, framing.Time)     {}
func (*ignored) Withheld([]byte)                 {}
func (*ignored) Refused(framing.Refusal, []byte) {}
func (*ignored) Searching(uint32)                {}

// hostile is the streams that cost each framing most: false headers that each
// cover thousands of others, or no delimiter.
var hostile = [][]byte{testkit.Hex(S, "0001C000FFF0"), testkit.Hex("0001C00004F0"), {0xDB, 0xDC}, {0x01}}

// Work is counted and not timed: each false frame covers thousands of others,
// yet no byte is summed more than three times.
func TestFalseSyncPatternsCostInProportionToTheirLength(t *testing.T) {
	stream := bytes.Repeat(hostile[0], 70_000)
	for _, c := range []checksum.Checksum{checksum.CCITT, checksum.HDLC[0], checksum.HDLC[1]} {
		format := framing.Adamant(packed.MaxDataSize)
		format.Telemetry = c
		d := framing.NewDeframer(format, serialLine, new(ignored))
		for read := range slices.Chunk(stream, 4096) {
			d.Feed(read, 0)
		}
		if failed := d.Counts().BadCRC; failed < 60_000 || framing.Summed(d) > 3*len(stream) {
			t.Errorf(
				"%v: %d frames failed, and %d bytes were summed for a stream of %d",
				c,
				failed,
				framing.Summed(d),
				len(stream),
			)
		}
	}
}

func BenchmarkDeframer(b *testing.B) {
	d, frame := framing.NewDeframer(checked, serialLine, new(ignored)), testkit.Framed(testkit.Numbered(11, 0))
	b.ReportAllocs()
	for b.Loop() {
		d.Feed(frame, 0)
	}
}

// An operation is one 71-byte packet, of a stream that is read 64 KiB at a time.
func BenchmarkFraming(b *testing.B) {
	const packets = 850
	for _, kind := range framing.Framings {
		b.Run(kind.Name(), func(b *testing.B) {
			format, random := withChecks(testkit.FormatOf(kind, 1274)), rand.New(rand.NewPCG(1, 1))
			var stream []byte
			for n := range packets {
				stream = format.Append(stream, testkit.WithCRC(11, n, testkit.Noise(random, 63)))
			}
			d := framing.NewDeframer(format, serialLine, new(ignored))
			b.ReportAllocs()
			b.SetBytes(71)
			b.ResetTimer()
			for done := 0; done < b.N; done += packets {
				d.Feed(stream, 0)
			}
		})
	}
}

// The time for a byte is the same at both lengths. An operation is that length of each hostile stream.
func BenchmarkHostile(b *testing.B) {
	for _, kind := range framing.Framings {
		for _, size := range []int{128 << 10, 1 << 20} {
			b.Run(fmt.Sprint(kind.Name(), size>>10, "KiB"), func(b *testing.B) {
				for b.Loop() {
					for _, piece := range hostile {
						d := framing.NewDeframer(
							withChecks(testkit.FormatOf(kind, packed.MaxDataSize)),
							serialLine,
							new(ignored),
						)
						for read := range slices.Chunk(bytes.Repeat(piece, size/len(piece)), 4096) {
							d.Feed(read, 0)
						}
					}
				}
			})
		}
	}
}
