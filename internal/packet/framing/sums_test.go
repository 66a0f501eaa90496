package framing

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestRunningSumsAgreeWithSummingAfresh(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		buffer := make([]byte, 200+random.IntN(packed.MaxSpacePacketSize-200))
		for i := range buffer {
			buffer[i] = byte(random.Uint32())
		}
		start, end := random.IntN(100), len(buffer)-random.IntN(50)
		if packed.TypeOf(buffer[start:]) == packed.Telecommand {
			buffer[end-1] = packed.XOR8(buffer[start : end-1])
		} else {
			binary.BigEndian.PutUint16(buffer[end-2:], packed.CRC16(buffer[start:end-2]))
		}
		var sums runningSums
		sums.extend(buffer, 0, end)
		if got := sums.sound(buffer, 0, end); got != Sound(buffer[:end]) || !sums.sound(buffer, start, end) {
			t.Fatalf("the running sums misjudge bytes %d to %d", start, end)
		}
	}
}

// Work is counted and not timed: each false frame covers thousands of others, yet no byte is summed more than three times.
func TestFalseSyncPatternsCostInProportionToTheirLength(t *testing.T) {
	stream := bytes.Repeat([]byte(DefaultSync+"\x00\x01\xC0\x00\xFF\xF0"), 100_000)
	d := NewDeframer(Format{Sync: []byte(DefaultSync), MaxData: packed.MaxDataSize, CheckCRC: true}, Timing{}, silent{})
	for read := range slices.Chunk(stream, 4096) {
		d.Feed(read, 0)
	}
	if failed := d.Counts().BadCRC; failed < 90_000 || d.summed > 3*len(stream) {
		t.Errorf("%d frames failed, and %d bytes were summed for a stream of %d", failed, d.summed, len(stream))
	}
}

type silent struct{}

func (silent) Packet([]byte, Time)     {}
func (silent) Withheld([]byte)         {}
func (silent) Refused(Refusal, []byte) {}
func (silent) Searching(uint32)        {}
