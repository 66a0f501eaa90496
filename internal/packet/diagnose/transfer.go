package diagnose

import (
	"bytes"
	"encoding/binary"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Transfer frames (CCSDS 132.0-B for TM, 732.0-B for AOS) all have one length, and
// packets run on from one into the next. On a radio link each follows a marker.

const (
	attachedSyncMarker    = "\x1A\xCF\xFC\x1D"
	shortestTransferFrame = 16
	longestTransferFrame  = 2048 + 256 // with Reed-Solomon symbols
	transferHeaderSize    = 8          // enough for either kind, with AOS's packet pointer
)

// transferFrames is what was found.
type transferFrames struct {
	kind string // "TM ", "AOS ", or "" if they are randomised or damaged
	size int
}

func findTransferFrames(sample []byte, furthest int) (transferFrames, bool) {
	if frames, found := findMarkedFrames(sample, furthest); found {
		return frames, true
	}
	for start := range furthest + 1 {
		if frames, found := findUnmarkedFrames(sample[min(start, len(sample)):]); found {
			return frames, !eachInAPacket(sample, start+frames.size, frames.size)
		}
	}
	return transferFrames{}, false
}

// findMarkedFrames looks for markers at even steps that are not followed by space packets, as they are on some boards.
func findMarkedFrames(sample []byte, furthest int) (frames transferFrames, found bool) {
	marker := []byte(attachedSyncMarker)
	first := bytes.Index(sample, marker)
	if first < 0 || first > furthest {
		return frames, false
	}
	rest := sample[first+len(marker):]
	frames.size = bytes.Index(rest, marker)
	if frames.size < 0 {
		frames.size = len(rest) // It may be a file of one frame.
	}
	if frames.size < shortestTransferFrame || frames.size > longestTransferFrame {
		return frames, false
	}
	stride := len(marker) + frames.size
	if eachInAPacket(sample, first+stride, stride) {
		return frames, false
	}
	var count, packets, tm, aos int
	for rest = sample[first:]; count < 8 && bytes.HasPrefix(rest, marker); rest = rest[min(stride, len(rest)):] {
		header := rest[len(marker):]
		if len(header) < transferHeaderSize {
			break
		}
		count++
		packets += one(packed.SizeOf(header) <= frames.size)
		tm += one(looksLikeTM(header, frames.size))
		aos += one(looksLikeAOS(header, frames.size))
	}
	switch {
	case 2*tm > count:
		frames.kind = "TM "
	case 2*aos > count:
		frames.kind = "AOS "
	}
	// An AOS header reads as a packet of version 2 or 3, and perhaps as one that fits.
	notPackets := 2*packets < count || frames.kind == "AOS "
	return frames, notPackets && (count >= 3 || frames.kind != "")
}

// eachInAPacket reports whether two frames in a row each closely follow the header of a packet that holds them.
func eachInAPacket(sample []byte, frame, stride int) bool {
	holds := func(at int) bool {
		size := packed.SizeOf(sample[min(at, len(sample)):])
		return size >= stride-framing.MaxSyncSize && size <= stride && ordinary(sample[at:])
	}
	for at := max(frame-longestLead, 0); at+packed.PrimaryHeaderSize <= frame; at++ {
		if holds(at) && holds(at+stride) {
			return true
		}
	}
	return false
}

// one returns 1 if a condition holds, and otherwise 0.
func one(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// findUnmarkedFrames looks for a length at which headers of one spacecraft follow each other with rising counts.
func findUnmarkedFrames(sample []byte) (transferFrames, bool) {
	const run = 4
	isTM, isAOS := looksLikeTM(sample, longestTransferFrame), looksLikeAOS(sample, longestTransferFrame)
	if !isTM && !isAOS {
		return transferFrames{}, false
	}
	for size := shortestTransferFrame; size <= longestTransferFrame && run*size <= len(sample); size++ {
		if sample[size] != sample[0] {
			continue
		}
		if isTM && countsRise(sample, size, run, looksLikeTM, tmCount) {
			return transferFrames{"TM ", size}, true
		}
		if isAOS && countsRise(sample, size, run, looksLikeAOS, aosCount) {
			return transferFrames{"AOS ", size}, true
		}
	}
	return transferFrames{}, false
}

// frameCount returns a frame's virtual channel, and that channel's count.
type frameCount func(header []byte) (channel, count byte)

func tmCount(header []byte) (channel, count byte)  { return header[1] >> 1 & 7, header[3] }
func aosCount(header []byte) (channel, count byte) { return header[1] & 0x3F, header[4] }

// countsRise reports whether the first frames all look right, and enough of them continue their channel's count.
func countsRise(sample []byte, size, run int, looksRight func([]byte, int) bool, countOf frameCount) bool {
	last := map[byte]byte{}
	rises := 0
	for at := 0; at+size <= len(sample) && rises < run-1; at += size {
		header := sample[at:]
		if header[0] != sample[0] || !looksRight(header, size) {
			return false
		}
		channel, count := countOf(header)
		if before, seen := last[channel]; seen {
			if count != before+1 {
				return false
			}
			rises++
		}
		last[channel] = count
	}
	return rises == run-1
}

// looksLikeTM checks for version 1, and the status of a frame that holds
// packets: in order, unsegmented, with a pointer.
func looksLikeTM(header []byte, size int) bool {
	const statusBits, holdsPackets = 0x78, 0x18
	return len(header) >= transferHeaderSize && header[0]>>6 == 0 && header[4]&statusBits == holdsPackets &&
		pointsInside(header[4:], size)
}

// looksLikeAOS checks for version 2, spare bits that are zero, and a pointer.
func looksLikeAOS(header []byte, size int) bool {
	const signallingSpare, pointerSpare = 0x30, 0xF8
	return len(header) >= transferHeaderSize && header[0]>>6 == 1 && header[5]&signallingSpare == 0 &&
		header[6]&pointerSpare == 0 && pointsInside(header[6:], size)
}

// pointsInside checks a first header pointer, whose two highest values mean idle data and no header.
func pointsInside(field []byte, size int) bool {
	const pointerBits, idle = 0x7FF, 0x7FE
	pointer := int(binary.BigEndian.Uint16(field) & pointerBits)
	return pointer < size || pointer >= idle
}
