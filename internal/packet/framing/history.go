package framing

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

// kind is what the packets of one series share: type, secondary header flag,
// APID, sequence flags and lowest version bit.
type kind uint16

func kindOf(header []byte) kind { return kind(header[0])<<10 | kind(header[1])<<2 | kind(header[2]>>6) }

// history is what the packets so far say about the next ones.
type history struct {
	sizes      [1 << 16]int32 // of the last packet of each kind; 0 for none
	counts     [packed.MaxAPID + 1]packed.SequenceCount
	anyVersion bool
}

func (h *history) add(packet []byte) {
	h.sizes[kindOf(packet)] = int32(len(packet))
	h.counts[packed.APIDOf(packet)] = packed.SequenceCountOf(packet)
}

// plausible reports whether six bytes could be a header at all. header may be nil.
func (h *history) plausible(header []byte) bool {
	return header != nil && (versionOf(header) <= 1 || h.anyVersion) && !isFill(header)
}

// knows reports whether a packet of the header's kind has been seen. header may be nil.
func (h *history) knows(header []byte) bool {
	return h.plausible(header) && h.sizes[kindOf(header)] != 0
}

// continues reports whether a header is the next of a known series, or the one after a damaged one.
func (h *history) continues(header []byte) bool {
	step := (packed.SequenceCountOf(header) - h.counts[packed.APIDOf(header)]) & packed.MaxSequenceCount
	return h.knows(header) && (step == 1 || step == 2)
}

// sameSize reports whether a header declares the size that its series last had.
func (h *history) sameSize(header []byte) bool {
	return int(h.sizes[kindOf(header)]) == packed.SizeOf(header)
}
