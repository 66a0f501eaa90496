package diagnose

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Foreign names what a sample is, and says what to do, if it is something that holds
// packets but cannot be read. Searching such bytes would give packets that were never sent.
func Foreign(sample []byte) string {
	found := foreignWithin(sample, longestTransferFrame+len(attachedSyncMarker))
	if found == "" && isHDLC(sample) {
		found = "the bytes are HDLC frames (7E flags, 7D escapes), which cannot be read: " +
			"remove that framing first, or have the board use SLIP, COBS or KISS"
	}
	if found == "" || carriesAsData(sample) {
		return ForeignFromStart(sample)
	}
	return found
}

// ForeignFromStart is Foreign for what can be told from the very first byte on.
func ForeignFromStart(sample []byte) string { return foreignWithin(sample, 0) }

// foreignWithin allows the first transfer frame to start up to some bytes in.
func foreignWithin(sample []byte, furthest int) string {
	if isPcap(sample) {
		return "this is a pcap file of network traffic, which cannot be read: take out the payload first, " +
			"such as with `tshark -r FILE -T fields -e udp.payload | xxd -r -p > packets.bin`"
	}
	if frames, found := findTransferFrames(sample, furthest); found {
		return fmt.Sprintf("the bytes are CCSDS %stransfer frames of %d bytes, which cannot be read: "+
			"take the packets out of them first, with the receiver's software or the ground system",
			frames.kind, frames.size)
	}
	return ""
}

// carriesAsData reports whether a sample is sound packets, so that whatever else it seems to be is their data.
func carriesAsData(sample []byte) bool {
	const ends = 2 // A sample may begin and end in the middle of a packet.
	for _, format := range []framing.Format{{Framing: framing.Length{}}, framing.Adamant(0)} {
		if r := read(sample, format); r.works() && r.skips <= ends {
			return true
		}
	}
	return false
}

func isPcap(sample []byte) bool {
	// Microseconds and nanoseconds, each in both byte orders.
	magics := []string{"\xD4\xC3\xB2\xA1", "\xA1\xB2\xC3\xD4", "\x4D\x3C\xB2\xA1", "\xA1\xB2\x3C\x4D"}
	if len(sample) < 12 {
		return false
	}
	byteOrder := string(sample[8:12])
	isNextGeneration := string(sample[:4]) == "\x0A\x0D\x0D\x0A" &&
		(byteOrder == "\x1A\x2B\x3C\x4D" || byteOrder == "\x4D\x3C\x2B\x1A")
	return isNextGeneration || slices.Contains(magics, string(sample[:4]))
}

// isHDLC reports whether most of a sample is frames between flags, each with its check sequence or a whole packet.
func isHDLC(sample []byte) bool {
	const flag = 0x7E
	frames, frameBytes := 0, 0
	for frame := range bytes.SplitSeq(sample, []byte{flag}) {
		if content := unescapeHDLC(frame); hasCheckSequence(content) || holdsPacket(content) {
			frames++
			frameBytes += len(frame)
		}
	}
	return frames >= 2 && 2*frameBytes > len(sample)
}

func unescapeHDLC(frame []byte) (content []byte) {
	const escape, flipped = 0x7D, 0x20
	for i := 0; i < len(frame); i++ {
		b := frame[i]
		if b == escape && i+1 < len(frame) {
			i++
			b = frame[i] ^ flipped
		}
		content = append(content, b)
	}
	return content
}

func hasCheckSequence(content []byte) bool {
	return slices.ContainsFunc(checksum.HDLC, func(c checksum.Checksum) bool { return c.Holds(content) })
}

// holdsPacket reports whether a frame is one packet, between up to four bytes of address and four of checksum.
func holdsPacket(content []byte) bool {
	const most = 4
	for start := range min(most+1, len(content)) {
		after := len(content) - start - packed.SizeOf(content[start:])
		if ordinary(content[start:]) && 0 <= after && after <= most {
			return true
		}
	}
	return false
}
