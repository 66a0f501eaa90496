// Package byapid keeps what is indexed by APID. Start with Set, which is a choice of APIDs.
// Tally counts the space packets of each, and follows their sequence counts.
package byapid

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

// Entry is the figures of one APID.
type Entry struct {
	Packets, Bytes    uint64
	Telecommands      uint64
	Gaps, Missing     uint64 // jumps in the sequence count, and the counts that they skipped
	Repeats           uint64 // packets with the same count as the one before
	Shortest, Longest int

	last packed.SequenceCount
}

// Tally has an entry for each APID. Its zero value is ready.
type Tally [packed.MaxAPID + 1]Entry

// Add counts a whole packet. Idle packets have no sequence to follow.
func (t *Tally) Add(packet []byte) {
	apid, count := packed.APIDOf(packet), packed.SequenceCountOf(packet)
	e := &t[apid]
	step := (count - e.last) & packed.MaxSequenceCount // The count wraps.
	switch {
	case e.Packets == 0:
		e.Shortest = len(packet)
	case step == 1 || apid == packed.IdleAPID:
		// Nothing is amiss.
	case step == 0:
		e.Repeats++
	default:
		e.Gaps++
		e.Missing += uint64(step - 1)
	}
	e.Packets++
	e.Bytes += uint64(len(packet))
	if packed.TypeOf(packet) == packed.Telecommand {
		e.Telecommands++
	}
	e.Shortest = min(e.Shortest, len(packet))
	e.Longest = max(e.Longest, len(packet))
	e.last = count
}

// Seen yields the APIDs that have packets, in order.
func (t *Tally) Seen(yield func(packed.APID, *Entry) bool) {
	for apid := range t {
		if t[apid].Packets > 0 && !yield(packed.APID(apid), &t[apid]) {
			return
		}
	}
}
