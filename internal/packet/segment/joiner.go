// Package segment joins space packets that are segments of a longer whole (CCSDS 133.0-B, 4.1.3.4).
// Start at Joiner.Add.
package segment

import (
	"hash/crc32"
	"maps"
	"slices"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	// MaxWholeBytes bounds one whole, with its primary header.
	MaxWholeBytes = 1 << 20
	// MaxHeldBytes bounds the unfinished wholes of all APIDs together.
	MaxHeldBytes = 16 << 20
)

// FlagOf reads the sequence flags of a whole packet.
func FlagOf(packet []byte) packed.SequenceFlag { return packed.SequenceFlag(packet[2] >> 6) }

var marks = [...]string{
	packed.FirstSegment:        "first",
	packed.ContinuationSegment: "continuation",
	packed.LastSegment:         "last",
	packed.Unsegmented:         "",
}

// Mark says which segment a packet is: "first", "continuation" or "last". It is "" for one that is not a segment.
func Mark(packet []byte) string { return marks[FlagOf(packet)] }

// Totals are what a Joiner has counted.
type Totals struct {
	Joined    uint64 // wholes made of segments
	Lost      uint64 // wholes that could not be
	Discarded uint64 // the segments of those
	Repeats   uint64 // segments that were copies of the one before, and were passed over
}

// Joiner puts segments together. It gives a whole only if it has every segment, in order.
type Joiner struct {
	Totals
	skip int
	lost func(Loss)

	series map[seriesID]*series // of those that have had a segment
	held   int                  // of MaxHeldBytes
	clock  uint64               // counts the segments that were kept
}

// seriesID is the packets that share a sequence count: an APID's telemetry, or its telecommands.
type seriesID uint16

func seriesOf(packet []byte) seriesID {
	return seriesID(packed.APIDOf(packet))<<1 | seriesID(packed.TypeOf(packet))
}

type state uint8

const (
	idle       state = iota
	joining          // every segment so far has come
	discarding       // the whole is lost, and has been reported; more of its segments may come
)

// series is the whole that one series has under way.
type series struct {
	apid     packed.APID
	state    state
	whole    []byte
	segments uint64               // in whole
	first    packed.SequenceCount // of the whole's earliest segment
	extended uint64               // the clock at its latest

	// The series' latest packet, if it was a segment.
	hasLatest   bool
	latestCount packed.SequenceCount
	latestSum   uint32
}

// NewJoiner returns a joiner that leaves out skip bytes at the start of each later segment's data.
// It calls lost once for each whole that it gives up.
func NewJoiner(skip int, lost func(Loss)) *Joiner {
	return &Joiner{skip: skip, lost: lost, series: map[seriesID]*series{}}
}

// Add takes the next packet, and returns the whole that it is or that it completes, or nil.
//
// A joined whole has its first segment's primary header, marked unsegmented. Its length field is that of all its
// data, or the greatest there is if the data is longer than any one packet's.
func (j *Joiner) Add(packet []byte) []byte {
	flag := FlagOf(packet)
	s := j.series[seriesOf(packet)]
	if flag == packed.Unsegmented || packed.APIDOf(packet) == packed.IdleAPID {
		if s != nil {
			j.interrupt(s, NoLast)
			s.hasLatest = false
		}
		return packet
	}
	if s == nil {
		s = &series{apid: packed.APIDOf(packet)}
		j.series[seriesOf(packet)] = s
	}

	count, sum := packed.SequenceCountOf(packet), crc32.ChecksumIEEE(packet)
	if s.hasLatest && count == s.latestCount && sum == s.latestSum {
		j.Repeats++
		return nil
	}
	follows := count == s.latestCount.Next()
	s.hasLatest = true
	s.latestCount = count
	s.latestSum = sum

	if flag == packed.FirstSegment {
		j.begin(s, packet)
		return nil
	}
	j.extend(s, packet, follows)
	if flag == packed.LastSegment {
		return j.end(s)
	}
	return nil
}

// Finish gives up the wholes that are under way, as no more input will come.
func (j *Joiner) Finish() {
	for _, id := range slices.Sorted(maps.Keys(j.series)) {
		j.interrupt(j.series[id], Unfinished)
	}
}

func (j *Joiner) begin(s *series, packet []byte) {
	j.interrupt(s, NoLast)
	s.state = joining
	s.first = packed.SequenceCountOf(packet)
	j.keep(s, packet)
}

// extend takes a segment other than a first one.
func (j *Joiner) extend(s *series, packet []byte, follows bool) {
	data := packet[packed.PrimaryHeaderSize:]
	switch {
	case s.state == discarding:
	case s.state == idle:
		s.first = packed.SequenceCountOf(packet)
		j.lose(s, NoFirst)
	case !follows:
		j.lose(s, Gap)
	case len(data) < j.skip:
		j.lose(s, TooShort)
	case len(s.whole)+len(data)-j.skip > MaxWholeBytes:
		j.lose(s, TooLong)
	default:
		j.keep(s, data[j.skip:])
		return
	}
	j.Discarded++
}

// end returns the whole, unless it was lost.
func (j *Joiner) end(s *series) []byte {
	complete := s.state == joining
	s.state = idle
	if !complete {
		return nil
	}
	j.Joined++
	whole := j.release(s)
	var header packed.PrimaryHeader
	_, _ = header.Decode(whole) // It starts with a whole packet.
	header.SequenceFlag = packed.Unsegmented
	header.PacketLength = uint16(min(len(whole)-packed.PrimaryHeaderSize, packed.MaxDataSize) - 1)
	header.Append(whole[:0])
	return whole
}

// keep adds bytes to a whole, and makes room for them by giving up the wholes that have waited longest.
func (j *Joiner) keep(s *series, b []byte) {
	j.clock++
	s.extended = j.clock
	s.whole = append(s.whole, b...)
	s.segments++
	j.held += len(b)
	for j.held > MaxHeldBytes {
		stalest := s
		for _, other := range j.series {
			if other.state == joining && other.extended < stalest.extended {
				stalest = other
			}
		}
		j.lose(stalest, Crowded)
	}
}

// interrupt ends whatever a series has under way.
func (j *Joiner) interrupt(s *series, cause Cause) {
	if s.state == joining {
		j.lose(s, cause)
	}
	s.state = idle
}

func (j *Joiner) lose(s *series, cause Cause) {
	j.Lost++
	j.Discarded += s.segments
	j.release(s)
	s.state = discarding
	j.lost(Loss{APID: s.apid, Count: s.first, Cause: cause})
}

// release takes a series' bytes from it.
func (j *Joiner) release(s *series) []byte {
	whole := s.whole
	j.held -= len(whole)
	s.whole = nil
	s.segments = 0
	return whole
}
