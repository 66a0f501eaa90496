package diagnose

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	longestLead  = 64      // bytes that are guessed at
	furthestLead = 8 << 10 // how far into a sample the first packet may start
	leadRun      = 4       // packets in a row that show a lead
)

// lead is what stands before each packet of a stream.
type lead struct {
	size  int
	bytes []byte // nil if they differ from packet to packet
}

// isSync reports whether the lead can serve as a sync pattern.
func (l lead) isSync() bool {
	fits := len(l.bytes) >= framing.MinSyncSize && len(l.bytes) <= framing.MaxSyncSize
	return fits && bytes.Count(l.bytes, l.bytes[:1]) < len(l.bytes)
}

// findLead looks for a run of unsegmented packets that each follow the same number of other bytes.
func findLead(sample []byte) (lead, bool) {
	for start := range min(len(sample), furthestLead) {
		for size := range longestLead + 1 {
			found, run, end := followLead(sample, start, size)
			endsExactly := end == len(sample) && (start == 0 || run >= 2)
			if run == leadRun || endsExactly {
				return found, true
			}
		}
	}
	return lead{}, false
}

// followLead returns the lead of the packets from a position, how many of them there are, and where they end.
func followLead(sample []byte, start, size int) (found lead, run, end int) {
	found.size = size
	for end = start; run < leadRun && end+size < len(sample); run++ {
		header := sample[end+size:]
		if !ordinary(header) {
			break
		}
		if own := sample[end : end+size]; run == 0 || bytes.Equal(found.bytes, own) {
			found.bytes = own
		} else {
			found.bytes = nil
		}
		end += size + packed.SizeOf(header)
	}
	return found, run, end
}

// ordinary reports whether b begins with a header of version 0 that is unsegmented.
func ordinary(b []byte) bool {
	return len(b) >= packed.PrimaryHeaderSize && b[0]>>5 == 0 && b[2]>>6 == byte(packed.Unsegmented)
}
