package diagnose_test

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/diagnose"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const marker = "1ACFFC1D"

var (
	adamant = framing.Adamant(1274)
	bare    = testkit.FormatOf(framing.Length{}, 1274)
	kermit  = testkit.Must(checksum.Parse("crc16-kermit-le", packed.Telemetry))
)

func series(c checksum.Checksum, apid packed.APID, size int) (packets [][]byte) {
	random := rand.New(rand.NewPCG(uint64(apid), 1))
	for n := range 40 {
		packets = append(packets, testkit.Sealed(c, apid, n, testkit.Noise(random, size)))
	}
	return packets
}

func streamOf(format framing.Format, packets [][]byte) (stream []byte) {
	for n, packet := range packets {
		prefix := binary.BigEndian.AppendUint32(nil, uint32(1_700_000_000+n/8))[4-format.Prefix:]
		stream = format.Append(append(stream, prefix...), packet)
	}
	return stream
}

func TestEachFramingIsNamedFromEveryOther(t *testing.T) {
	for _, actual := range framing.Framings {
		// A live sample starts and ends anywhere.
		stream := streamOf(testkit.FormatOf(actual, 1274), series(checksum.None, 33, 50))
		stream = stream[9 : len(stream)-9]
		for _, current := range framing.Framings {
			advice := diagnose.Advise(stream, testkit.FormatOf(current, 1274))
			if current == actual {
				testkit.Equal(t, "the advice for the right framing", advice, "")
			} else {
				testkit.Says(t, advice+"\n", "try --framing "+actual.Name()+"\n")
			}
		}
	}
}

func TestAdvice(t *testing.T) {
	checked := adamant
	otherSync := adamant
	prefixed := bare
	checked.Checks = framing.AdamantChecks
	otherSync.Sync = testkit.Hex(marker)
	prefixed.Prefix = 4
	plain, version4 := series(checksum.None, 7, 20), series(checksum.None, 7, 20)
	for _, packet := range version4 {
		packet[0] |= 4 << 5
	}
	for _, c := range []struct {
		current framing.Format
		stream  []byte
		want    string
	}{
		{adamant, streamOf(otherSync, plain), "try --framing sync --sync 1ACFFC1D"},
		{otherSync, streamOf(bare, plain), "--sync must be left out: try --framing length"},
		{bare, streamOf(prefixed, plain), "follow 4 other bytes: try --skip-prefix 4"},
		{prefixed, streamOf(bare, plain), "try --skip-prefix 0"},
		{bare, streamOf(bare, version4), "try --any-version"},
		{adamant, streamOf(adamant, series(checksum.None, 7, 1994)), "try --max-data-bytes 1994"},
		{checked, streamOf(adamant, plain), "leave out --check-crc...try --checksum none"},
		{checked, streamOf(adamant, series(kermit, 7, 20)), "try --checksum crc16-kermit-le"},
		{checked, streamOf(adamant, append(series(checksum.CCITT, 5, 20), plain...)), "try --unchecked-apids 7"},
		{
			checked, streamOf(testkit.FormatOf(framing.COBS{}, 0), series(kermit, 7, 1500)),
			"try --framing cobs --max-data-bytes 1502 --checksum crc16-kermit-le",
		},
	} {
		testkit.Says(t, diagnose.Advise(c.stream, c.current)+"\n", c.want+"\n")
	}
}

func TestNoiseAndALittleDamageGetNoAdvice(t *testing.T) {
	random, checked := rand.New(rand.NewPCG(1, 1)), adamant
	checked.Checks = framing.AdamantChecks
	for range 20 {
		noise := testkit.Noise(random, 64<<10)
		testkit.Equal(t, "for noise", diagnose.Advise(noise, checked), "")
		testkit.Says(t, diagnose.Guess(noise, checked, framing.Counts{}), "check the baud rate...framing")

		damaged := streamOf(adamant, series(checksum.CCITT, 5, 60))
		for range 8 {
			damaged[random.IntN(len(damaged))] ^= 1 << random.IntN(8)
		}
		testkit.Equal(t, "for damage", diagnose.Advise(damaged, checked), "")
	}
	text := []byte("U-Boot 2024.01\r\nHit any key to stop autoboot: 3\r\n")
	testkit.Equal(t, "for text", diagnose.Advise(text, adamant), "")
	testkit.Says(t, diagnose.Guess(text, adamant, framing.Counts{}), "look like text...autoboot")
}

// transferFrames cuts packets into frames of 223 bytes, on two virtual channels in turn.
func transferFrames(lead string, aos bool) (stream []byte) {
	data := slices.Concat(series(checksum.None, 33, 94)...)
	for n := 0; len(data) >= 217; n++ {
		channel := byte(n % 2)
		count := byte(250 + n/2)
		pointer := byte(len(data) % 100)
		header := []byte{0x0A, 0xB0 | channel<<1, byte(n), count, 0x18, pointer}
		if aos {
			header = []byte{0x6A, 0xC0 | channel, 0, 0, count, 0, 0, pointer}
		}
		room := 223 - len(header)
		stream = slices.Concat(stream, testkit.Hex(lead), header, data[:room])
		data = data[room:]
	}
	return stream
}

func hdlc(withChecksum bool) (stream []byte) {
	for _, packet := range series(checksum.None, 33, 200) {
		content := append([]byte{0xFF, 0x03}, packet...)
		if withChecksum {
			content = checksum.HDLC[0].Append(content)
		}
		content = bytes.ReplaceAll(content, []byte{0x7D}, []byte{0x7D, 0x5D})
		stream = slices.Concat(stream, []byte{0x7E}, bytes.ReplaceAll(content, []byte{0x7E}, []byte{0x7D, 0x5E}))
	}
	return append(stream, 0x7E)
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var randomised []byte
	for range 6 {
		randomised = slices.Concat(randomised, testkit.Hex(marker), testkit.Noise(random, 1275))
	}
	for _, c := range []struct {
		stream []byte
		want   string
	}{
		{transferFrames(marker, false), "CCSDS TM transfer frames of 223 bytes"},
		{transferFrames(marker, true), "CCSDS AOS transfer frames of 223 bytes"},
		{transferFrames("", false), "CCSDS TM transfer frames of 223 bytes"},
		{transferFrames("", true), "CCSDS AOS transfer frames of 223 bytes"},
		{randomised, "CCSDS transfer frames of 1275 bytes"},
		{hdlc(true), "HDLC"},
		{hdlc(false), "HDLC"},
	} {
		testkit.Says(t, diagnose.Advise(c.stream, bare), c.want)
		testkit.Says(t, diagnose.Advise(c.stream[50:], adamant), c.want)
	}
	for _, start := range []string{"D4C3B2A10200040000000000", "0A0D0D0A1C0000004D3C2B1A"} {
		testkit.Says(t, diagnose.ForeignFromStart(testkit.Hex(start)), "pcap")
	}
}

func TestPacketsThatCarrySuchFramesAreNotTakenForThem(t *testing.T) {
	for _, carried := range [][]byte{transferFrames(marker, false), hdlc(true)} {
		var packets [][]byte
		for piece := range slices.Chunk(carried, 227) {
			packets = append(packets, testkit.SpacePacket(9, len(packets), piece))
		}
		testkit.Equal(t, "bare", diagnose.Foreign(streamOf(bare, packets)[3:]), "")
		testkit.Equal(t, "framed", diagnose.Foreign(streamOf(adamant, packets)[3:]), "")
	}
}

func TestRealPacketsAreNotForeign(t *testing.T) {
	for _, mission := range testkit.Missions {
		stream := slices.Concat(testkit.CapturedPackets(t, mission)...)
		for start := 0; start < min(len(stream), 200_000); start += 19_997 {
			testkit.Equal(t, mission, diagnose.Foreign(stream[start:min(start+64<<10, len(stream))]), "")
		}
	}
}

func FuzzAdvise(f *testing.F) {
	f.Add(transferFrames(marker, true)[:700], uint8(0))
	f.Add(streamOf(testkit.FormatOf(framing.KISS{}, 0), series(kermit, 7, 3)), uint8(3))
	f.Fuzz(func(t *testing.T, sample []byte, kind uint8) {
		format := testkit.FormatOf(framing.Framings[int(kind)%len(framing.Framings)], 1274)
		format.Checks = framing.AdamantChecks
		before := slices.Clone(sample)
		diagnose.Advise(sample, format)
		testkit.Equal(t, "the sample", sample, before)
	})
}
