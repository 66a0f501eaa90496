package framing

import (
	"bytes"
	"fmt"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// sampleSize is enough discarded bytes to hold several long packets.
const sampleSize = 32 << 10

// symptoms is what has gone wrong since the last good frame.
type symptoms struct {
	sample           []byte // the latest discarded bytes
	oversize         int    // the longest data field that was refused
	badCRC, timedOut bool
}

func (s *symptoms) clear() { *s = symptoms{sample: s.sample[:0]} }

func (s *symptoms) keep(b []byte) {
	b = b[max(len(b)-sampleSize, 0):]
	if len(s.sample)+len(b) > 2*sampleSize {
		s.sample = s.sample[:copy(s.sample, s.sample[len(s.sample)-sampleSize:])]
	}
	s.sample = append(s.sample, b...)
}

// Hint says what the bytes since the last good frame look like, and what to try. It is "" if none were discarded.
func (d *Deframer) Hint() string {
	s := &d.symptoms
	if len(s.sample) == 0 {
		return ""
	}
	sample := s.sample[max(len(s.sample)-sampleSize, 0):]
	lead, found := FindLead(sample, MaxSyncSize)
	bare := len(d.format.Sync) == 0
	switch ours := found && bytes.Equal(lead.Bytes, d.format.Sync); {
	case found && !ours && lead.Size == 0:
		return "the bytes look like bare packets with no sync pattern: try --framing length"
	case found && !ours && lead.IsSync():
		return fmt.Sprintf("the bytes look like packets behind the sync pattern %X: try --framing sync --sync %[1]X", lead.Bytes)
	case bare && bytes.Contains(sample, []byte(DefaultSync)):
		return "the bytes hold the sync pattern FED4AFEE: try --framing sync"
	case looksLikeText(sample) && (bare || !bytes.Contains(sample, d.format.Sync)):
		return fmt.Sprintf("the bytes look like text, ending %q: the board may be in a boot loader or a shell, or this may be its debug port; "+
			"if not, check the baud rate (--baud) and the framing (--framing)", sample[max(len(sample)-40, 0):])
	case s.oversize > 0 && (ours || !bare):
		return fmt.Sprintf("packets declare up to %d data bytes, over the limit of %d: try --max-data-bytes %[1]d", s.oversize, d.format.MaxData)
	case s.badCRC && (ours || !bare):
		return "frames arrive and fail their checksum: leave out --check-crc if the packets do not end in a CRC-16, or else check the wiring and --baud"
	case s.timedOut && !bare:
		return "frames begin and stop short: check that the length field is the data's length minus one, or raise --frame-timeout"
	}
	return "no frame can be found in the bytes: check the baud rate (--baud), --parity and the framing (--framing, --sync)"
}

func looksLikeText(b []byte) bool {
	printable := 0
	for _, c := range b {
		if ' ' <= c && c <= '~' || c == '\n' || c == '\r' || c == '\t' || c == 0x1B {
			printable++
		}
	}
	return printable*10 >= len(b)*9
}

// Lead is what stands before each packet of a stream.
type Lead struct {
	Size  int
	Bytes []byte // nil if they differ from packet to packet
}

// IsSync reports whether the lead can serve as a sync pattern.
func (l Lead) IsSync() bool {
	return len(l.Bytes) >= MinSyncSize && len(l.Bytes) <= MaxSyncSize && bytes.Count(l.Bytes, l.Bytes[:1]) < len(l.Bytes)
}

// FindLead looks in a sample for a run of unsegmented packets that each follow up to most other bytes.
func FindLead(sample []byte, most int) (Lead, bool) {
	const enough, furthest = 4, 8 << 10
	for start := range min(len(sample), furthest) {
		for size := range most + 1 {
			lead, at, run := Lead{Size: size}, start, 0
			for ; run < enough && at+size < len(sample); run++ {
				header := sample[at+size:]
				if len(header) < headerSize || header[0]>>5 != 0 || header[2]>>6 != byte(packed.Unsegmented) {
					break
				}
				if run == 0 {
					lead.Bytes = sample[at : at+size]
				} else if !bytes.Equal(lead.Bytes, sample[at:at+size]) {
					lead.Bytes = nil
				}
				at += size + packed.SizeOf(header)
			}
			if run == enough || at == len(sample) && (start == 0 || run >= 2) {
				return lead, true
			}
		}
	}
	return Lead{}, false
}
