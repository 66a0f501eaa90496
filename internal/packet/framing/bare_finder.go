package framing

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// maxRivals bounds the other readings of a stream that are followed at once.
const maxRivals = 16

// bareFinder finds packets that only their lengths divide.
//
// Once a packet is given up, there are two ways to read what follows. After a pause
// in a packet, the next byte is more of its data if the sender was only slow, and a
// new header if the packet was cut. The finder follows one reading, and keeps the
// other as a rival, which goes from header to header until it meets the finder's own
// or a header that is not plausible. A telecommand inside a rival's packet is in doubt.
type bareFinder struct {
	*Deframer
	outOfStep bool // d.at may not be a packet's start
	excess    int  // bytes of a refused packet, or of a prefix, that are still to be passed over
	rivals    []rival
	known     [1 << 16 / 64]uint64 // the first two bytes of the headers that were met in step, as a set
}

// rival is another reading of the stream.
type rival struct {
	next offset // where its next packet starts
	// believed says that it began at a packet which was met in step, and not in a search.
	believed bool
}

func (f *bareFinder) step(giveUp bool) bool {
	rest := f.buffer[f.at:]
	if f.excess > 0 && len(rest) > 0 {
		n := min(f.excess, len(rest))
		f.excess -= n
		f.discard(n)
		return true
	}
	if len(rest) < headerSize {
		return false
	}
	f.followRivals()
	f.outOfStep = !f.startsPacket(rest)
	if f.outOfStep {
		return f.search(rest, giveUp)
	}
	return f.takePacket(rest, giveUp)
}

// startsPacket reports whether the header at d.at is where a packet was due to start.
func (f *bareFinder) startsPacket(header []byte) bool {
	switch {
	case !f.format.takesVersion(header):
		return false
	case f.outOfStep:
		// A damaged packet's length may lead into its own data. On a link with checksums,
		// a header there that none will confirm must be of a kind that the link has had.
		unconfirmed := f.format.Any() && f.format.Of(header) == checksum.None
		return f.rivalStartsHere() && (f.knows(header) || f.plausible(header) && !unconfirmed)
	case f.insideBelievedRival():
		return f.plausible(header)
	}
	return true
}

// takePacket deals with the packet that starts at d.at, unless it must wait for more of it.
func (f *bareFinder) takePacket(rest []byte, giveUp bool) (done bool) {
	size := packed.SizeOf(rest)
	switch {
	case f.format.oversize(size):
		f.refusePacket(Oversize, rest)
	case size > len(rest):
		if !giveUp {
			return false
		}
		f.refusePacket(TimedOut, rest)
	case !f.sound(f.at, f.at+size, len(f.rivals) > 0):
		f.refusePacket(BadCRC, rest)
	default:
		f.remember(rest)
		f.take(rest[:size])
	}
	return true
}

func (f *bareFinder) take(packet []byte) {
	f.deliver(packet, f.at+len(packet))
	f.excess = f.format.Prefix
}

func (f *bareFinder) refusePacket(why Refusal, rest []byte) {
	size := packed.SizeOf(rest)
	f.remember(rest)
	f.refuse(why, rest)
	f.addRival(rival{next: f.offsetOf(f.at + size + f.format.Prefix), believed: true})
	if f.format.Telemetry == checksum.None {
		f.excess = size + f.format.Prefix // Without a CRC, the length is all that there is to go by.
		return
	}
	f.outOfStep = true
	f.discard(1)
}

// search gets back in step if telemetry starts at d.at, and otherwise passes over one byte.
// It takes no telecommand, since an XOR-8 passes one time in 256 by chance.
func (f *bareFinder) search(rest []byte, giveUp bool) (done bool) {
	size := packed.SizeOf(rest)
	candidate := !f.format.oversize(size) && f.worthChecking(rest)
	if candidate && size > len(rest) && !giveUp {
		return false
	}
	if candidate && size <= len(rest) && f.sound(f.at, f.at+size, true) {
		if packed.TypeOf(rest) == packed.Telemetry {
			f.outOfStep = false
			f.take(rest[:size])
			return true
		}
		f.withhold(rest[:size:size])
	}
	if f.knows(rest) || f.plausible(rest) && size <= commonSize {
		f.addRival(rival{next: f.offsetOf(f.at + size + f.format.Prefix)})
	}
	f.discard(1)
	return true
}

// worthChecking judges a header that is met in a search.
func (f *bareFinder) worthChecking(header []byte) bool {
	if packed.TypeOf(header) == packed.Telecommand {
		// It can only be reported as withheld, which is news inside a span, and not in noise.
		return f.plausible(header) && (f.insideBelievedRival() || f.rivalStartsHere())
	}
	size := packed.SizeOf(header)
	likely := f.ordinary(header) && (size <= modestSize || f.knows(header))
	if f.format.Of(header) == checksum.None {
		return likely // With no checksum to confirm it, only the most ordinary header is worth the risk.
	}
	// A CRC-16 holds by chance one time in 65,536, and a long false packet would swallow real ones.
	return likely || f.knows(header) || f.format.takesVersion(header) && size <= commonSize
}

func (f *bareFinder) ordinary(header []byte) bool {
	return (versionOf(header) == 0 || f.format.AnyVersion) && unsegmented(header)
}

// plausible accepts a header such as 1801 C000 0003, which is ordinary and within the limit, and
// any header of a kind that the stream has had. It rejects zeros, text and nearly all noise.
func (f *bareFinder) plausible(header []byte) bool {
	return f.knows(header) || f.ordinary(header) && !f.format.oversize(packed.SizeOf(header))
}

func (f *bareFinder) knows(header []byte) bool {
	id := idOf(header)
	return f.known[id/64]&(1<<(id%64)) != 0
}

func (f *bareFinder) remember(header []byte) {
	id := idOf(header)
	f.known[id/64] |= 1 << (id % 64)
}

// idOf returns a header's version, type, secondary header flag and APID as one number.
func idOf(header []byte) uint16 { return uint16(header[0])<<8 | uint16(header[1]) }

// addRival follows one more reading. Past the limit, the newest two become the one that reaches further.
func (f *bareFinder) addRival(added rival) {
	for i := range f.rivals {
		if same := &f.rivals[i]; same.next == added.next {
			same.believed = same.believed || added.believed
			return
		}
	}
	if len(f.rivals) < maxRivals {
		f.rivals = append(f.rivals, added)
	} else if newest := &f.rivals[maxRivals-1]; added.next > newest.next {
		*newest = added
	}
}

// followRivals brings each rival up to d.at, as far as its headers have come.
// One that has met the finder's own reading, or a header that is not plausible, ends.
func (f *bareFinder) followRivals() {
	if len(f.rivals) == 0 {
		return
	}
	here := f.offsetOf(f.at)
	alive := f.rivals[:0]
	for _, r := range f.rivals {
		header := f.from(r.next)
		for r.next < here && len(header) >= headerSize && f.plausible(header) {
			r.next += offset(packed.SizeOf(header) + f.format.Prefix)
			header = f.from(r.next)
		}
		implausible := r.next < here && len(header) >= headerSize
		joined := r.next == here && !f.outOfStep
		if !implausible && !joined {
			alive = append(alive, r)
		}
	}
	f.rivals = alive
}

func (f *bareFinder) rivalStartsHere() bool {
	return slices.Contains(f.rivals, rival{next: f.offsetOf(f.at), believed: true})
}

func (f *bareFinder) insideBelievedRival() bool {
	here := f.offsetOf(f.at)
	return slices.ContainsFunc(f.rivals, func(r rival) bool { return r.believed && r.next > here })
}

func (f *bareFinder) inDoubt() bool {
	here := f.offsetOf(f.at)
	return slices.ContainsFunc(f.rivals, func(r rival) bool { return r.next > here })
}

func (f *bareFinder) oldestNeeded() offset {
	oldest := f.offsetOf(f.at)
	for _, r := range f.rivals {
		oldest = min(oldest, r.next)
	}
	return oldest
}

// silence gives up a partial packet, and takes the next byte for the start of a new one.
// On a lossless stream it ends only a search, since a packet that has begun will be finished.
func (f *bareFinder) silence() {
	for stuck := false; !stuck; {
		giveUp := !f.waitsThroughSilence()
		stuck = !f.step(giveUp) && (giveUp || f.waitsThroughSilence())
	}
	f.followRivals()
	if f.waitsThroughSilence() {
		return
	}
	for f.Held() > 0 {
		// The pause may have come inside a header.
		f.addRival(rival{next: f.offsetOf(f.at), believed: !f.outOfStep})
		if f.outOfStep {
			f.discard(1)
		} else {
			f.discard(f.Held())
		}
	}
	f.outOfStep = false
	f.excess = f.format.Prefix
}

func (f *bareFinder) waitsThroughSilence() bool {
	return f.timing.Lossless && (!f.outOfStep || f.rivalStartsHere())
}

func (f *bareFinder) unfinished() bool { return f.outOfStep || f.excess > 0 || len(f.rivals) > 0 }

func (f *bareFinder) reset() {
	f.outOfStep = false
	f.excess = f.format.Prefix
	f.rivals = f.rivals[:0]
}
