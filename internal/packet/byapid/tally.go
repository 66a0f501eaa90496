// Package byapid keeps things by APID: sets of them, and counts of their packets. Start with Set or Tally.
package byapid

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

// Entry is the figures of one APID. Its telemetry and its telecommands are followed as two series, and added up.
type Entry struct {
	Packets, Bytes    uint64
	Telecommands      uint64
	Segments          uint64 // packets that are a part of a longer one
	Shortest, Longest int
	Sequence

	series [2]series // by packet type
}

// Tally has an entry for each APID that has had a packet. Its zero value is ready.
type Tally [packed.MaxAPID + 1]*Entry

// Add counts a whole packet. Idle packets have no sequence to follow.
func (t *Tally) Add(packet []byte) {
	apid, kind := packed.APIDOf(packet), packed.TypeOf(packet)
	if t[apid] == nil {
		t[apid] = &Entry{Shortest: len(packet)}
	}
	e := t[apid]
	e.Packets++
	e.Bytes += uint64(len(packet))
	e.Shortest = min(e.Shortest, len(packet))
	e.Longest = max(e.Longest, len(packet))
	if kind == packed.Telecommand {
		e.Telecommands++
	}
	if flags := packed.SequenceFlag(packet[2] >> 6); flags != packed.Unsegmented {
		e.Segments++
	}
	if apid != packed.IdleAPID {
		e.series[kind].follow(packed.SequenceCountOf(packet), &e.Sequence)
	}
}

// Seen yields the APIDs that have packets, in order.
func (t *Tally) Seen(yield func(packed.APID, *Entry) bool) {
	for apid, entry := range t {
		if entry != nil && !yield(packed.APID(apid), entry) {
			return
		}
	}
}
