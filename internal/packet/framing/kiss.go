package framing

// KISS is SLIP's frames, each led by a byte that gives a port in its high four bits and a command in its low four.
// Command 0 is data. Frames are written for port 0, and read from any.
type KISS struct{}

const (
	kissData        = 0x00
	kissCommandBits = 0x0F
)

// Name returns "kiss".
func (KISS) Name() string { return "kiss" }

// Delimited is true.
func (KISS) Delimited() bool { return true }

func (KISS) appendFrame(b, packet, _ []byte) []byte {
	return appendEscaped(append(b, slipEnd, kissData), packet)
}

func (k KISS) newFinder(d *Deframer) finder { return newDelimitedFinder(d, k) }

func (KISS) delimiter() byte { return slipEnd }

func (KISS) longestFrame(packetSize int) int { return SLIP{}.longestFrame(1 + packetSize) }

func (KISS) decode(packet, frame []byte) ([]byte, content) {
	// The first byte of port 12's data is C0, and so comes escaped.
	if len(frame) >= 2 && frame[0] == slipEscape && frame[1] == slipEscapedEnd {
		return SLIP{}.decode(packet, frame[2:])
	}
	if frame[0]&kissCommandBits != kissData {
		return packet, notForUs
	}
	return SLIP{}.decode(packet, frame[1:])
}
