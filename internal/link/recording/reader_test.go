package recording_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const S, A, B = testkit.S, testkit.A, testkit.B

func as(format framing.Format) recording.Options { return recording.Options{Format: format} }

func read(source io.Reader, options recording.Options) (packets [][]byte, skips []recording.Skip, err error) {
	options.Skipped = func(skip recording.Skip) { skips = append(skips, skip) }
	for r := recording.NewReader(source, options); ; {
		packet, err := r.Next()
		if errors.Is(err, io.EOF) {
			return packets, skips, nil
		} else if err != nil {
			return packets, skips, err
		}
		packets = append(packets, slices.Clone(packet))
	}
}

func TestFieldCases(t *testing.T) {
	const idle, other = "07FFC000000055", "1ACFFC1D"
	for _, c := range []struct {
		name, file    string
		options       recording.Options
		packets, skip string
	}{
		{name: "nothing", skip: "[]", packets: "[]"},
		{name: "one packet", file: A, packets: "[A]", skip: "[]"},
		{name: "a short tail", file: A + B + "000000", packets: "[A B]", skip: "[{20 3 true}]"},
		{name: "a cut packet", file: A + B[:16], packets: "[A]", skip: "[{10 8 true}]"},
		{name: "zero padding", file: A + strings.Repeat("00", 700) + B, packets: "[A B]", skip: "[{10 700 false}]"},
		{name: "erased flash", file: A + B + strings.Repeat("FF", 700), packets: "[A B]", skip: "[{20 700 true}]"},
		{name: "an idle packet", file: A + idle + B, packets: "[A " + idle + " B]", skip: "[]"},
		{name: "frames", file: S + A + S + B, packets: "[A B]", skip: "[]"},
		{name: "frames after boot text", file: "626F6F740A" + S + A + S + B, packets: "[A B]", skip: "[{0 5 false}]"},
		{name: "a cut frame", file: S + A[:14] + S + B, packets: "[B]", skip: "[{0 11 false}]"},
		{name: "another pattern", file: other + A + other + B, packets: "[A B]", skip: "[]"},
		{
			name:    "a stated pattern",
			file:    "00" + other + A,
			options: as(framing.Format{Sync: testkit.Hex(other)}),
			packets: "[A]",
			skip:    "[{0 1 false}]",
		},
		{
			name:    "a stated framing",
			file:    A + B,
			options: as(framing.Format{Framing: framing.Sync{}}),
			packets: "[]",
			skip:    "[{0 20 true}]",
		},
		{
			name:    "a prefix",
			file:    "12345678" + A + "9ABCDEF0" + B,
			options: as(framing.Format{Prefix: 4}),
			packets: "[A B]",
			skip:    "[]",
		},
		{
			name:    "a prefix and frames",
			file:    "12" + S + A + "34" + S + B,
			options: as(framing.Format{Prefix: 1}),
			packets: "[A B]",
			skip:    "[]",
		},
	} {
		packets, skips, err := read(iotest.OneByteReader(bytes.NewReader(testkit.Hex(c.file))), c.options)
		testkit.OK(t, err)
		testkit.Equal(
			t,
			c.name,
			strings.NewReplacer(A, "A", B, "B").Replace(fmt.Sprintf("%X %v", packets, skips)),
			c.packets+" "+c.skip,
		)
	}
}

func TestACleanFileLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var counts [packed.MaxAPID + 1]int
	next := func(apid packed.APID, data []byte) []byte {
		counts[apid]++
		return testkit.SpacePacket(apid, counts[apid]-1, data)
	}
	for name, packet := range map[string]func(n int) []byte{
		"APID 0 with one zero byte": func(n int) []byte { return testkit.Hex(fmt.Sprintf("0000%04X000000", n)) },
		"a count that stays 0":      func(int) []byte { return testkit.SpacePacket(0, 0, make([]byte, 9)) },
		"each packet another APID": func(n int) []byte {
			return next(packed.APID(n), testkit.Noise(random, 1+random.IntN(99)))
		},
		"the largest packets": func(int) []byte {
			return next(9, testkit.Noise(random, packed.MaxDataSize-random.IntN(2)))
		},
		"packets inside packets": func(int) []byte {
			return next(8, slices.Concat(next(7, []byte{1}), next(7, []byte{2})))
		},
		"frames inside packets": func(int) []byte { return next(6, testkit.Hex(S, A, S, B)) },
		"any flags and counts": func(int) []byte {
			return append([]byte{
				byte(random.IntN(64)),
				byte(random.Uint32()),
				byte(random.Uint32()),
				byte(random.Uint32()),
				0,
				19,
			}, testkit.Noise(random, 20)...)
		},
	} {
		var want [][]byte
		for n := range 80 {
			want = append(want, packet(n))
		}
		for _, file := range [][]byte{slices.Concat(want...), testkit.Framed(want...)} {
			if got, skips, _ := read(bytes.NewReader(file), recording.Options{}); !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %d packets came, with the skips %v", name, len(got), skips)
			}
		}
	}
}

func checkGarbageIsSkipped(t *testing.T, packets [][]byte, lead []byte) {
	t.Helper()
	random := rand.New(rand.NewPCG(3, 4))
	var file []byte
	var want []recording.Skip
	for i, packet := range packets {
		if i%25 == 12 {
			garbage := [][]byte{
				testkit.Noise(random, 1+random.IntN(3000)),
				make([]byte, 1+random.IntN(900)),
				[]byte("login: \r\n"),
			}[len(want)%3]
			want, file = append(
				want,
				recording.Skip{Offset: int64(len(file)), Bytes: int64(len(garbage))},
			), append(
				file,
				garbage...)
		}
		file = append(append(file, lead...), packet...)
	}
	got, skips, err := read(bytes.NewReader(file), recording.Options{})
	testkit.OK(t, err)
	testkit.Equal(t, "the skips", skips, want)
	if !reflect.DeepEqual(got, packets) {
		t.Errorf("%d packets came of %d, or they differ", len(got), len(packets))
	}
}

func TestPacketsAfterGarbageAreFound(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var packets [][]byte
	for n := range 3000 {
		packets = append(
			packets,
			testkit.SpacePacket(packed.APID(100+n%5), n/5, testkit.Noise(random, 1+random.IntN(300))),
		)
	}
	checkGarbageIsSkipped(t, packets, nil)
	checkGarbageIsSkipped(t, packets, testkit.Hex(S))
}

func TestRealPacketsAfterGarbageAreFound(t *testing.T) {
	for _, mission := range testkit.Missions {
		t.Run(mission, func(t *testing.T) { checkGarbageIsSkipped(t, testkit.CapturedPackets(t, mission), nil) })
	}
}

func TestACutPacketCostsOnlyItself(t *testing.T) {
	var file []byte
	var want [][]byte
	for n := range 500 {
		packet := testkit.Numbered(11, n)
		if n%10 == 5 {
			packet = packet[:7+n/10]
		} else {
			want = append(want, packet)
		}
		file = append(file, packet...)
	}
	got, skips, _ := read(bytes.NewReader(file), recording.Options{})
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%d packets came of %d, with the skips %v", len(got), len(want), skips)
	}
}

func TestAMissingPrefixIsHintedAt(t *testing.T) {
	var file []byte
	for n := range 20 {
		file = append(binary.BigEndian.AppendUint64(file, 0xE123456789+uint64(n)<<56), testkit.Numbered(11, n)...)
	}
	r := recording.NewReader(bytes.NewReader(file), recording.Options{})
	for _, err := r.Next(); err == nil; _, err = r.Next() {
	}
	testkit.Says(t, r.Hint(), "--skip-prefix 8")
}

func TestFilesFoldersGzipAndStandardInput(t *testing.T) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	testkit.Must(w.Write(testkit.Hex(A, B[:6])))
	testkit.OK(t, w.Close())
	folder := t.TempDir()
	testkit.File(t, folder, "1.bin.gz", zipped.Bytes())
	testkit.File(t, folder, "2.bin", testkit.Hex(B[6:]))
	packets, _, err := read(
		testkit.Must(recording.Open([]string{folder, recording.Stdin}, bytes.NewReader(testkit.Hex(A)))),
		recording.Options{},
	)
	testkit.OK(t, err)
	testkit.Equal(t, "the packets", fmt.Sprintf("%X", packets), "["+A+" "+B+" "+A+"]")

	for content, want := range map[string]string{
		zipped.String()[:zipped.Len()-5]: "gzip data is cut short",
		"PK\x03\x04....":                 "unpack it first",
	} {
		source := testkit.Must(recording.Open([]string{testkit.File(t, folder, "bad", content)}, nil))
		_, _, err = read(source, recording.Options{})
		testkit.Says(t, err, "bad: ..."+want)
		testkit.OK(t, source.Close())
	}
	_, err = recording.Open([]string{t.TempDir()}, nil)
	testkit.Says(t, err, "no files in it")
}

// Every byte is in a packet, before one, or in a reported skip.
func FuzzReader(f *testing.F) {
	f.Add(testkit.Hex(A, B, "000000", A, B), uint8(0))
	f.Add(testkit.Hex("01", S, A, "02", S, B[:14], "03", S, A), uint8(1))
	f.Add(testkit.Hex("C00001DBDC000003AABB8A3AC0C00001DBDC010003CCDD8D87C0"), uint8(0))
	f.Fuzz(func(t *testing.T, file []byte, prefix uint8) {
		accounted, lead := 0, int(prefix%4)
		var r *recording.Reader
		r = recording.NewReader(
			bytes.NewReader(file),
			recording.Options{Format: framing.Format{Prefix: lead}, Skipped: func(skip recording.Skip) {
				if !r.Format().Framing.Delimited() { // There, escapes and delimiters take bytes too.
					testkit.Equal(t, "a skip's offset", int(skip.Offset), accounted)
				}
				accounted += int(skip.Bytes)
			}},
		)
		packet, err := r.Next()
		for ; err == nil; packet, err = r.Next() {
			accounted += lead + len(r.Format().Sync) + len(packet)
			inPlace := r.Format().Framing.Delimited() || bytes.HasSuffix(file[:accounted], packet)
			if !inPlace || packed.SizeOf(packet) != len(packet) {
				t.Fatalf("%X is not a packet that ends at %d", packet, accounted)
			}
		}
		r.Hint()
		if errors.Is(err, io.EOF) && !r.Format().Framing.Delimited() {
			testkit.Equal(t, "the bytes accounted for", accounted, len(file))
		}
	})
}
