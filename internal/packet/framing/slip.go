package framing

import "bytes"

// The bytes of RFC 1055.
const (
	slipEnd           = 0xC0
	slipEscape        = 0xDB
	slipEscapedEnd    = 0xDC
	slipEscapedEscape = 0xDD
)

// SLIP is one packet in each frame of RFC 1055. C0 ends a frame, and DB escapes the two.
type SLIP struct{}

// Name returns "slip".
func (SLIP) Name() string { return "slip" }

// Delimited is true.
func (SLIP) Delimited() bool { return true }

// appendFrame begins with an end, which closes any noise that the line has picked up.
func (SLIP) appendFrame(b, packet, _ []byte) []byte {
	return appendEscaped(append(b, slipEnd), packet)
}

// appendEscaped adds a packet and the end of its frame.
func appendEscaped(b, packet []byte) []byte {
	for _, next := range packet {
		switch next {
		case slipEnd:
			b = append(b, slipEscape, slipEscapedEnd)
		case slipEscape:
			b = append(b, slipEscape, slipEscapedEscape)
		default:
			b = append(b, next)
		}
	}
	return append(b, slipEnd)
}

func (s SLIP) newFinder(d *Deframer) finder { return newDelimitedFinder(d, s) }

func (SLIP) delimiter() byte { return slipEnd }

func (SLIP) longestFrame(packetSize int) int { return 2 * packetSize }

func (SLIP) decode(packet, frame []byte) ([]byte, content) {
	for {
		escape := bytes.IndexByte(frame, slipEscape)
		if escape < 0 {
			return append(packet, frame...), holdsPacket
		}
		packet = append(packet, frame[:escape]...)
		frame = frame[escape+1:]
		switch {
		case len(frame) > 0 && frame[0] == slipEscapedEnd:
			packet = append(packet, slipEnd)
		case len(frame) > 0 && frame[0] == slipEscapedEscape:
			packet = append(packet, slipEscape)
		default:
			return packet, damaged
		}
		frame = frame[1:]
	}
}
