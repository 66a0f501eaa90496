package testkit

import (
	"bytes"
	"math/rand/v2"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// TelecommandFullOfOthers returns telecommand number n, whose data holds framed
// telecommands and telemetry, frames that are cut short, sync patterns and noise.
func TelecommandFullOfOthers(random *rand.Rand, format framing.Format, n int) []byte {
	data := packed.U32(n).Append(nil)
	for range random.IntN(7) {
		stored := format.Append(nil, Telecommand(42, 666, Noise(random, random.IntN(20))...))
		if random.IntN(4) == 0 {
			stored = append([]byte{0}, Telecommand(42, 666)...) // Escaped, it is what a delimited frame holds.
		}
		switch random.IntN(8) {
		case 0:
			data = append(data, framing.DefaultSync...)
		case 1:
			data = append(data, Noise(random, random.IntN(9))...)
		case 2:
			data = append(data, stored[:random.IntN(len(stored))]...)
		case 3:
			data = format.Append(data, Hex(A))
		default:
			data = append(data, stored...)
		}
	}
	return Telecommand(42, 7, data...)
}

// FirstNotInOrder returns the first packet that keeps got from being a subsequence of sent, or nil.
func FirstNotInOrder(got, sent [][]byte) []byte {
	for _, packet := range got {
		i := slices.IndexFunc(sent, func(other []byte) bool { return bytes.Equal(other, packet) })
		if i < 0 {
			return packet
		}
		sent = sent[i+1:]
	}
	return nil
}
