// Package byapid counts space packets by APID and follows their sequence counts.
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
	switch step := (count - e.last) & packed.MaxSequenceCount; {
	case e.Packets == 0:
		e.Shortest = len(packet)
	case step == 1 || apid == packed.IdleAPID:
	case step == 0:
		e.Repeats++
	default:
		e.Gaps++
		e.Missing += uint64(step - 1)
	}
	e.Packets++
	e.Bytes += uint64(len(packet))
	e.Telecommands += uint64(packed.TypeOf(packet))
	e.Shortest, e.Longest, e.last = min(e.Shortest, len(packet)), max(e.Longest, len(packet)), count
}

// Seen yields the APIDs that have packets, in order.
func (t *Tally) Seen(yield func(packed.APID, *Entry) bool) {
	for apid := range t {
		if t[apid].Packets > 0 && !yield(packed.APID(apid), &t[apid]) {
			return
		}
	}
}
