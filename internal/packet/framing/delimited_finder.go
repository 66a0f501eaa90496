package framing

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// stuffing is a way to keep a delimiter out of a frame.
type stuffing interface {
	delimiter() byte
	// longestFrame returns the most bytes, without delimiters, that a packet can take.
	longestFrame(packetSize int) int
	// decode appends what a frame holds to packet, as far as it can. The frame is not empty, and has no delimiter.
	decode(packet, frame []byte) ([]byte, content)
}

// content is what a frame turns out to hold.
type content uint8

const (
	holdsPacket content = iota
	damaged
	notForUs // such as a KISS setting
)

// delimitedFinder finds one packet in each frame that a delimiter ends.
//
// No data can hold the delimiter, so a damaged frame's span ends there, and damage costs
// only the frames that it touches. A telecommand is in doubt in two cases. It has no delimiter
// between it and a frame that was given up. Or it is just as long as what the frame
// before it lacked, as it would be if noise had turned one byte of that frame into a delimiter.
type delimitedFinder struct {
	*Deframer
	stuffing stuffing
	longest  int // frame
	packet   []byte

	searched  int  // bytes from d.at that are known to hold no delimiter
	skipping  bool // the frame has passed the limit, and the rest of it is discarded
	unbounded bool // no delimiter has come since a frame was given up
	lacking   int  // how many bytes the last frame was short of its header's length
}

func newDelimitedFinder(d *Deframer, s stuffing) finder {
	return &delimitedFinder{Deframer: d, stuffing: s, longest: s.longestFrame(headerSize + d.format.MaxData)}
}

func (f *delimitedFinder) step(giveUp bool) bool {
	rest := f.buffer[f.at:]
	if len(rest) == 0 {
		return false
	}
	length := bytes.IndexByte(rest[f.searched:], f.stuffing.delimiter())
	ended := length >= 0
	if ended {
		length += f.searched
	} else {
		length = len(rest)
	}
	f.searched = 0
	switch {
	case length == 0:
		f.at++
		f.skipping = false
		f.unbounded = false
	case f.skipping:
		f.discard(length)
	case length > f.longest:
		f.giveUp(Oversize, rest[:f.longest])
		f.skipping = true
	case ended:
		f.takeFrame(rest[:length])
	case giveUp:
		f.giveUp(TimedOut, rest)
	default:
		f.searched = length
		return false
	}
	return true
}

// giveUp refuses the start of a frame whose delimiter has not come.
func (f *delimitedFinder) giveUp(why Refusal, start []byte) {
	f.packet, _ = f.stuffing.decode(f.packet[:0], start)
	f.refuse(why, f.packet)
	f.discard(len(start))
	f.unbounded = true
	f.lacking = 0
}

func (f *delimitedFinder) takeFrame(frame []byte) {
	var holds content
	f.packet, holds = f.stuffing.decode(f.packet[:0], frame)
	size := packed.SizeOf(f.packet)
	switch {
	case holds == notForUs:
		f.at += len(frame)
	case holds == damaged || size == 0 || size != len(f.packet):
		f.refuseFrame(Malformed, frame)
	case f.format.oversize(size):
		f.refuseFrame(Oversize, frame)
	case !f.format.Holds(f.packet):
		f.refuseFrame(BadCRC, frame)
	default:
		f.deliver(f.packet, f.at+len(frame))
	}
	f.lacking = max(size-len(f.packet), 0)
}

func (f *delimitedFinder) refuseFrame(why Refusal, frame []byte) {
	f.refuse(why, f.packet)
	f.discard(len(frame))
}

func (f *delimitedFinder) inDoubt() bool {
	// These bytes may go with the false delimiter: the byte itself, an escape, and a KISS or COBS code.
	const overhead = 3
	spare := f.lacking - len(f.packet)
	return f.unbounded || 0 <= spare && spare <= overhead
}

func (f *delimitedFinder) silence() {
	if !f.timing.Lossless {
		f.run(true)
		f.skipping = false
	}
}

func (f *delimitedFinder) oldestNeeded() offset { return f.offsetOf(f.at) }

func (f *delimitedFinder) unfinished() bool { return f.skipping || f.unbounded || f.lacking > 0 }

func (f *delimitedFinder) reset() {
	f.skipping = false
	f.unbounded = false
	f.lacking = 0
}
