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

	plain   = framing.Format{Sync: []byte(framing.DefaultSync), MaxData: 1274}
	checked = framing.Format{Sync: plain.Sync, MaxData: 1274, CheckCRC: true}
	bare    = framing.Format{MaxData: 1274}
	formats = []framing.Format{plain, checked, bare, {MaxData: 1274, CheckCRC: true}, {Sync: []byte{0xFE, 0xFE, 0xD4}, MaxData: 40, CheckCRC: true}}
)

// findings keeps what a deframer reports, as text.
type findings struct {
	lines    []string
	began    []framing.Time
	withheld int
	searches []uint32
	framed   uint64 // bytes of the packets
}

func (f *findings) Withheld([]byte) { f.withheld++ }

func (f *findings) Packet(packet []byte, began framing.Time) {
	f.began = append(f.began, began)
	f.lines, f.framed = append(f.lines, fmt.Sprintf("%X", packet)), f.framed+uint64(len(packet))
}

func (f *findings) Refused(why framing.Refusal, _ []byte) {
	f.lines = append(f.lines, []string{framing.Oversize: "oversize", framing.BadCRC: "crc", framing.TimedOut: "timeout"}[why])
}

func (f *findings) Searching(bytesRead uint32) { f.searches = append(f.searches, bytesRead) }

func TestFieldCases(t *testing.T) {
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
		{"a frame inside one that times out", plain, []string{S + "0001C0000400" + S + B, silence}, []string{"timeout", B}},
		{"a length that needs both bytes", plain, []string{S + long + S + A}, []string{long, A}},
		{"a telecommand", checked, []string{S + telecommand}, []string{telecommand}},
		{"a telecommand that may be a damaged frame's data", checked, []string{S + "0001C0000011" + S + telecommand + "00000000" + S + B}, []string{"crc", B}},
		{"bare packets", bare, []string{A + B}, []string{A, B}},
		{"an oversize bare packet", bare, []string{"0001C00007FF" + strings.Repeat("00", 2048) + B}, []string{"oversize", B}},
		{"a damaged bare packet", formats[3], []string{"0001C0000003AABA8A3A" + B, silence}, []string{"crc", B}},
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
		frame := format.Append(nil, testkit.WithCRC(packed.APID(random.IntN(4)), n, testkit.Noise(random, random.IntN(150))))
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
	if c := once.Counts(); c.Bytes != c.Discarded+whole.framed+c.Frames*uint64(len(format.Sync)) {
		t.Fatalf("%+v of %X: the counts %+v do not add up", format, stream, c)
	}
	for _, line := range whole.lines {
		if packet, err := hex.DecodeString(line); err == nil && format.CheckCRC && !framing.Sound(packet) {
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

func TestNoiseIsNotKept(t *testing.T) {
	d, noise := framing.NewDeframer(checked, serialLine, new(ignored)), testkit.Noise(rand.New(rand.NewPCG(1, 1)), 64<<10)
	d.Feed(noise, 0)
	d.Feed(noise, 0)
	allocations := testing.AllocsPerRun(1<<30/len(noise)/100, func() { d.Feed(noise, 0) })
	testkit.Equal(t, "allocations and held bytes", []int{int(allocations), d.Held()}, []int{0, 0})
	testkit.Says(t, d.Hint(), "check the baud rate...framing")
}

func TestHints(t *testing.T) {
	packets := func(lead string, size int) (stream []byte) {
		for n := range 8 {
			stream = append(append(stream, testkit.Hex(lead)...), testkit.SpacePacket(7, n, bytes.Repeat([]byte{0x81}, size))...)
		}
		return stream
	}
	for _, c := range []struct {
		format framing.Format
		stream []byte
		want   string
	}{
		{plain, []byte("U-Boot 2024.01\r\nHit any key to stop autoboot: 3\r\n"), "look like text...autoboot"},
		{plain, packets("", 20), "try --framing length"},
		{plain, packets("1ACFFC1D", 20), "--sync 1ACFFC1D"},
		{plain, packets(S, 1994), "try --max-data-bytes 1994"},
		{checked, packets(S, 20), "leave out --check-crc"},
		{formats[3], packets(S, 20), "try --framing sync"},
	} {
		d := framing.NewDeframer(c.format, serialLine, new(ignored))
		d.Feed(c.stream, 0)
		d.End()
		testkit.Says(t, d.Hint(), c.want)
		d.Feed(c.format.Append(nil, testkit.Hex(A)), 0)
		testkit.Equal(t, "the hint after a good frame", d.Hint(), "")
	}
}

type ignored struct{}

func (*ignored) Packet([]byte, framing.Time)     {}
func (*ignored) Withheld([]byte)                 {}
func (*ignored) Refused(framing.Refusal, []byte) {}
func (*ignored) Searching(uint32)                {}

func BenchmarkDeframer(b *testing.B) {
	d, frame := framing.NewDeframer(checked, serialLine, new(ignored)), testkit.Framed(testkit.Numbered(11, 0))
	b.ReportAllocs()
	for b.Loop() {
		d.Feed(frame, 0)
	}
}

// The time for a byte is the same at both lengths, though each false frame covers 6,500 others.
func BenchmarkFalseSyncPatterns(b *testing.B) {
	for _, size := range []int{1 << 20, 16 << 20} {
		b.Run(fmt.Sprint(size>>20, "MiB"), func(b *testing.B) {
			stream := bytes.Repeat(testkit.Hex(S, "0001C000FFF0"), size/10)
			b.SetBytes(int64(len(stream)))
			for b.Loop() {
				d := framing.NewDeframer(framing.Format{Sync: plain.Sync, MaxData: packed.MaxDataSize, CheckCRC: true}, serialLine, new(ignored))
				for read := range slices.Chunk(stream, 4096) {
					d.Feed(read, 0)
				}
			}
		})
	}
}
