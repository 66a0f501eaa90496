package recording_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func numbered(count int) (packets [][]byte) {
	for n := range count {
		packets = append(packets, testkit.WithCRC(11, 300+n, testkit.Hex("55", S)))
	}
	return packets
}

func TestEachFramingIsDetectedWithOrWithoutAChecksum(t *testing.T) {
	for _, kind := range framing.Framings {
		for _, count := range []int{1, 2, 500} {
			format, packets := testkit.FormatOf(kind, 0), numbered(count)
			var file []byte
			for _, packet := range packets {
				file = format.Append(file, packet)
			}
			for _, checks := range []framing.Checks{{}, framing.AdamantChecks} {
				got, skips, err := read(bytes.NewReader(file), as(framing.Format{Checks: checks}))
				testkit.OK(t, err)
				testkit.Equal(t, kind.Name(), got, packets)
				testkit.Equal(t, kind.Name()+" skips", len(skips), 0)
			}
		}
	}
}

func TestAShortTailDoesNotCostThePacketBeforeIt(t *testing.T) {
	// The second one's last bytes and the tail happen to make a packet of the same APID.
	packets := [][]byte{testkit.Numbered(1, 0), testkit.Numbered(1, 1)}
	got, _, err := read(bytes.NewReader(append(slices.Concat(packets...), 0, 0, 0)), recording.Options{})
	testkit.OK(t, err)
	testkit.Equal(t, "the packets", got, packets)
}

func TestASlowTimeStampIsNotTakenForASyncPattern(t *testing.T) {
	var file []byte
	for n := range 100 {
		file = append(binary.BigEndian.AppendUint32(file, uint32(1_700_000_000+n/10)), testkit.Numbered(11, n)...)
	}
	r := recording.NewReader(bytes.NewReader(file), recording.Options{})
	for _, err := r.Next(); err == nil; _, err = r.Next() {
	}
	testkit.Says(t, r.Hint()+"\n", ": try --skip-prefix 4\n")
}

func TestTransferFramesAreRefusedWhateverTheFlags(t *testing.T) {
	var file []byte
	for data := slices.Concat(numbered(400)...); len(data) > 200; data = data[200:] {
		count := byte(len(file) / 210)
		file = slices.Concat(file, testkit.Hex("1ACFFC1D0AB2"), []byte{count, count, 0x18, 0}, data[:200])
	}
	for _, format := range []framing.Format{{}, {Framing: framing.Length{}}, {Sync: testkit.Hex("1ACFFC1D")}} {
		packets, _, err := read(bytes.NewReader(file), as(format))
		testkit.Says(t, err, "TM transfer frames of 206 bytes")
		testkit.Equal(t, "packets", len(packets), 0)
	}
}

func TestDataStorageFilesReadAsTheyAre(t *testing.T) {
	folder, packets := t.TempDir(), [][]byte{testkit.Hex("0801C000000055"), testkit.Hex("0801C001000055")}
	for i, nameSize := range []int{64, 32, 128} {
		header := make([]byte, 76+nameSize)
		copy(header, "cFE1\x00\x00\x30\x39\x00\x00\x00\x40")
		copy(header[76:], "/ram/bench.dat")
		testkit.File(t, folder, string(rune('a'+i)), slices.Concat(header, packets[0], packets[1]))
	}
	source := testkit.Must(recording.Open([]string{folder}, nil))
	got, skips, err := read(source, recording.Options{})
	testkit.OK(t, err)
	testkit.Equal(t, "the packets", got, slices.Repeat(packets, 3))
	testkit.Equal(t, "skips", len(skips), 0)
	testkit.Equal(t, "the third packet's offset", source.OffsetInFiles(14), 140+14+108)
}
