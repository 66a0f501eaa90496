package framing

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// reportEvery is how many bytes are read in a search between calls of Sink.Searching.
const reportEvery = 20

// syncFinder finds packets that each follow a sync pattern.
type syncFinder struct {
	*Deframer
	atPattern bool   // a sync pattern stands at d.at
	searched  uint32 // bytes read in this search
	seen      offset // bytes before it have been read once, and do not count toward Searching again

	// The spans of refused frames reach to doubtEnd. A pattern that begins before
	// it may be a real frame's, whose own data is then in doubt too, so each such
	// header moves doubtEnd to the end of its span. Those before scanned have done so.
	scanned, doubtEnd offset
}

func (f *syncFinder) step(giveUp bool) bool {
	if f.atPattern {
		return f.takeFrame(giveUp)
	}
	return f.search()
}

// search moves to the next sync pattern, or else as near the end as one could still begin.
func (f *syncFinder) search() (found bool) {
	skip, found := findPattern(f.buffer[f.at:], f.format.Sync)
	read := f.offsetOf(len(f.buffer))
	if found {
		read = f.offsetOf(f.at + skip + len(f.format.Sync))
	}
	for f.seen < read {
		step := min(read-f.seen, offset(reportEvery-f.searched%reportEvery))
		f.seen += step
		f.searched += uint32(step)
		if f.searched%reportEvery == 0 {
			f.sink.Searching(f.searched)
		}
	}
	f.discard(skip)
	f.atPattern = found
	return found
}

// findPattern returns where the first whole pattern is, or else where one that b cuts short could begin.
func findPattern(b, pattern []byte) (at int, whole bool) {
	if bytes.HasPrefix(b, pattern) {
		return 0, true
	}
	if at = bytes.Index(b, pattern); at >= 0 {
		return at, true
	}
	at = max(len(b)-len(pattern)+1, 0)
	for !bytes.HasPrefix(pattern, b[at:]) {
		at++
	}
	return at, false
}

// takeFrame deals with the frame whose sync pattern is at d.at, unless it must wait for more of it.
func (f *syncFinder) takeFrame(giveUp bool) (done bool) {
	sync := f.format.Sync
	start := f.at + len(sync)
	rest := f.buffer[start:]
	size := packed.SizeOf(rest)
	mayBeSecondPattern := len(rest) < len(sync) && bytes.HasPrefix(sync, rest)
	overlaps := f.offsetOf(start) < f.doubtEnd
	switch {
	case bytes.HasPrefix(rest, sync):
		f.haveRead(start + len(sync))
		f.discard(len(sync))
		return true
	case mayBeSecondPattern && !giveUp:
		return false
	case f.format.oversize(size):
		f.haveRead(start + headerSize)
		f.refuseFrame(Oversize, rest)
	case size == 0 || size > len(rest):
		if !giveUp {
			return false
		}
		f.haveRead(len(f.buffer))
		f.refuseFrame(TimedOut, rest)
	case !f.sound(start, start+size, overlaps):
		f.haveRead(start + size)
		f.refuseFrame(BadCRC, rest)
	default:
		f.haveRead(start + size)
		f.deliver(rest[:size], start+size)
	}
	f.atPattern = false
	f.searched = 0
	return true
}

func (f *syncFinder) haveRead(end int) { f.seen = max(f.seen, f.offsetOf(end)) }

// refuseFrame gives up the frame at d.at. The search goes on right after its pattern.
func (f *syncFinder) refuseFrame(why Refusal, rest []byte) {
	f.refuse(why, rest)
	if why != Oversize {
		f.doubt(1)
	}
	f.discard(len(f.format.Sync))
}

// doubt puts in doubt the span of any frame that begins in the next n bytes, even if its header is yet to come.
func (f *syncFinder) doubt(n int) {
	start := f.offsetOf(f.at)
	f.scanSpans()
	if f.scanned >= f.doubtEnd {
		f.scanned = max(f.scanned, start)
	}
	f.doubtEnd = max(f.doubtEnd, start+offset(n))
	f.scanSpans()
}

// scanSpans reads the headers that begin in doubt, as far as their bytes have come.
// An oversize header declares no span, as in Adamant.
func (f *syncFinder) scanSpans() {
	sync := f.format.Sync
	for f.scanned < f.doubtEnd {
		rest := f.from(f.scanned)
		reach := min(len(rest), int(f.doubtEnd-f.scanned)+len(sync)-1)
		skip, whole := findPattern(rest[:reach], sync)
		f.scanned = min(f.scanned+offset(skip), f.doubtEnd)
		if !whole {
			return
		}
		header := rest[skip+len(sync):]
		if len(header) < max(headerSize, len(sync)) {
			return
		}
		size := packed.SizeOf(header)
		if !bytes.HasPrefix(header, sync) && !f.format.oversize(size) {
			f.doubtEnd = max(f.doubtEnd, f.scanned+offset(len(sync)+size))
		}
		f.scanned++
	}
}

func (f *syncFinder) inDoubt() bool {
	f.scanSpans()
	return f.offsetOf(f.at) < f.doubtEnd
}

func (f *syncFinder) oldestNeeded() offset {
	f.scanSpans()
	if f.scanned < f.doubtEnd {
		return f.scanned
	}
	return f.offsetOf(f.at)
}

func (f *syncFinder) silence() {
	f.run(true)
	if held := f.Held(); held > 0 {
		f.doubt(held) // The pause may have come inside a sync pattern.
		f.discard(held)
	}
}

func (f *syncFinder) unfinished() bool { return f.scanned < f.doubtEnd }

func (f *syncFinder) reset() {
	f.scanned = f.offsetOf(f.at)
	f.doubtEnd = f.scanned
}
