package recording

import (
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Bare packets have nothing to mark them, and a quarter of all bytes could begin
// one. Worse, a false header often lands on a true boundary further on, and then
// seems to lead a long run. So a search stops only at an anchor: a header with
// about 30 bits of evidence of its own. The packets that lead exactly to an
// anchor, or to the end of the recording, are then recovered too.

const (
	runLength  = 8       // plausible headers in a row that make a clean stretch
	recurrence = 16      // packets within which a new kind must come again to be an anchor
	modestSize = 8 << 10 // the longest packet that is believed on looks alone
)

// isFill reports whether a header is one byte six times over, as padding is.
func isFill(header []byte) bool {
	return header[0] == header[1] && string(header[:5]) == string(header[1:6])
}

func plausible(header []byte) bool { return header != nil && header[0]>>5 <= 1 && !isFill(header) }

func unsegmented(header []byte) bool { return header[2]>>6 == byte(packed.Unsegmented) }

// looksRight reports whether a whole record resembles most real packets, as 1 in 128 random ones does.
func (r *Reader) looksRight(at, end int) bool {
	packet := r.data[at+r.lead : end]
	return plausible(packet) && unsegmented(packet) && (len(packet) <= modestSize || packed.CRC16(packet) == 0)
}

// zeroPacket tells a real packet whose header is all zeros from padding: it has
// data that is not zero, or its own series leads to it or goes on from it.
func (r *Reader) zeroPacket(at int) bool {
	end := r.end(at)
	if end == 0 || string(r.header(at)) != "\x00\x00\x00\x00\x00\x00" {
		return false
	}
	wraps := r.history.sizes[0] != 0 && r.history.counts[0] == packed.MaxSequenceCount
	return wraps || r.data[end-1] != 0 || string(r.header(end)) == "\x00\x00\x00\x01\x00\x00"
}

// chained reports whether a run of plausible headers starts at a position, each length leading to the next.
func (r *Reader) chained(at int) bool {
	for range runLength {
		if !plausible(r.header(at)) && !r.zeroPacket(at) {
			return false
		}
		if at = r.end(at); at == 0 {
			return false
		}
		if r.endsAt(at) {
			break
		}
	}
	return true
}

// believeBare judges the record where a packet is due.
func (r *Reader) believeBare(at, end int) bool {
	known := r.history.knows(r.header(at))
	if known && (r.history.knows(r.header(end)) || r.endsAt(end)) {
		return true
	}
	chained := r.chained(at)
	if !chained && !known && !r.looksRight(at, end) && !r.anchors(at) {
		return false
	}
	// It was cut short, or is garbage, if the real packets go on from inside it. One
	// that carries other packets as its data is safe, as they stop before its end.
	for inner := at + 1; inner < end; inner++ {
		header := r.header(inner)
		if !plausible(header) || chained && !r.history.continues(header) || !r.anchors(inner) {
			continue
		}
		next := r.follow(inner, end)
		// Data that repeats can pass for a series, so a new kind unseats a known one only if it leads to another anchor.
		if next > 0 && (next > end || !chained || !known) && (!known || r.history.knows(header) || r.outlasts(inner, next)) {
			return false
		}
	}
	return true
}

// follow returns where the packets from a position first reach a limit, or 0 if they stop before it.
func (r *Reader) follow(at, limit int) int {
	for steps := 0; at < limit; steps++ {
		if !plausible(r.header(at)) || steps == 4*recurrence {
			return 0
		}
		if at = r.end(at); at == 0 {
			return 0
		}
	}
	return at
}

// outlasts reports whether the packets from a position to next all look right, and an anchor or the end follows them.
func (r *Reader) outlasts(at, next int) bool {
	for ; at < next; at = r.end(at) {
		if !r.looksRight(at, r.end(at)) {
			return false
		}
	}
	return r.endsAt(next) || r.anchors(next)
}

// anchors reports whether a position surely starts a packet.
func (r *Reader) anchors(at int) bool {
	header, end := r.header(at), 0
	if plausible(header) {
		end = r.end(at)
	}
	if end == 0 {
		return false
	}
	if r.history.knows(header) {
		return r.history.continues(header) || r.history.sameSize(header) || r.history.knows(r.header(end)) || r.endsAt(end) ||
			r.recurs(header, end) || end-at <= modestSize && packed.TypeOf(header) == packed.Telemetry && framing.Sound(r.data[at+r.lead:end])
	}
	return r.recurs(header, end) || r.strangers(at)
}

// recurs reports whether the run from a position has the next packet of a header's series.
func (r *Reader) recurs(first []byte, at int) bool {
	for range recurrence {
		header := r.header(at)
		if !plausible(header) {
			return false
		}
		if kindOf(header) == kindOf(first) {
			return packed.SequenceCountOf(header) == packed.SequenceCountOf(first).Next() ||
				unsegmented(first) && packed.SizeOf(header) == packed.SizeOf(first)
		}
		if at = r.end(at); at == 0 {
			return false
		}
	}
	return false
}

// strangers reports whether a run of packets that look right, all of kinds not seen before, starts at a position.
func (r *Reader) strangers(at int) bool {
	var kinds [runLength]kind
	for i := range kinds {
		end := r.end(at)
		if end == 0 || packed.SizeOf(r.header(at)) > modestSize || !r.looksRight(at, end) || r.history.knows(r.header(at)) {
			return false
		}
		kinds[i] = kindOf(r.header(at))
		for _, earlier := range kinds[:i] {
			if earlier == kinds[i] {
				return false
			}
		}
		at = end
	}
	return true
}

// huntBare moves to the next packet, or some way toward it.
func (r *Reader) huntBare() {
	const keep = packed.MaxSpacePacketSize + MaxPrefix // for the packets that lead to an anchor
	anchor := r.at
	for ; r.has(anchor+1) && !r.anchors(anchor); anchor++ {
		if anchor == r.at+huntStep {
			r.at = anchor - keep
			return
		}
	}
	// leads[i] says whether packets that look right run from first+i exactly to the anchor.
	first := max(r.at, anchor-keep)
	leads := make([]bool, anchor-first+1)
	leads[anchor-first], r.at, r.inStep = true, anchor, true
	for at := anchor - 1; at >= first; at-- {
		if !plausible(r.header(at)) {
			continue
		}
		if end := r.end(at); end > 0 && end <= anchor && leads[end-first] && r.looksRight(at, end) {
			leads[at-first], r.at = true, at
		}
	}
}
