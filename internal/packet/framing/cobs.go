package framing

import "bytes"

// COBS is one packet in each frame of consistent overhead byte stuffing. A zero ends a frame. Each
// block of it is a code, and one byte fewer than that of data. A block that is not full stands for a zero after it.
type COBS struct{}

// cobsFullBlock is the most data that a block holds.
const cobsFullBlock = 254

// Name returns "cobs".
func (COBS) Name() string { return "cobs" }

// Delimited is true.
func (COBS) Delimited() bool { return true }

func (COBS) appendFrame(b, packet, _ []byte) []byte {
	for {
		block := packet[:min(len(packet), cobsFullBlock)]
		zero := bytes.IndexByte(block, 0)
		if zero >= 0 {
			block = block[:zero]
		}
		b = append(append(b, byte(len(block)+1)), block...)
		packet = packet[len(block):]
		switch {
		case zero >= 0:
			packet = packet[1:]
		case len(packet) == 0:
			return append(b, 0)
		}
	}
}

func (c COBS) newFinder(d *Deframer) finder { return newDelimitedFinder(d, c) }

func (COBS) delimiter() byte { return 0 }

// longestFrame allows for encoders that add an empty block after a full last one.
func (COBS) longestFrame(packetSize int) int { return packetSize + packetSize/cobsFullBlock + 2 }

// decode copies the frame once, and then turns each code into the zero that it stands for.
// A packet of many zeros has as many blocks, and a copy for each would take several times as long.
func (COBS) decode(packet, frame []byte) ([]byte, content) {
	for len(frame) > 0 {
		start := len(packet) - 1 // so that frame[i] lands at packet[start+i]
		code := 0                // where in frame the present block's code is
		for frame[code] != cobsFullBlock+1 && code+int(frame[code]) < len(frame) {
			code += int(frame[code])
		}
		end := code + int(frame[code])
		packet = append(packet, frame[1:min(end, len(frame))]...)
		for at := int(frame[0]); at <= code; at += int(frame[at]) {
			packet[start+at] = 0
		}
		if end > len(frame) {
			return packet, damaged
		}
		frame = frame[end:] // A full block stands for no zero, so the copy starts again after it.
	}
	return packet, holdsPacket
}
