package core

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/layout"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// APIDSet is a set of APIDs. Its zero value is empty.
type APIDSet [(packed.MaxAPID + 1) / 64]uint64

// Has reports whether apid is in the set.
func (s *APIDSet) Has(apid packed.APID) bool {
	return apid <= packed.MaxAPID && s[apid/64]>>(apid%64)&1 != 0
}

// Add puts in an APID, which may not pass packed.MaxAPID.
func (s *APIDSet) Add(apid packed.APID) { s[apid/64] |= 1 << (apid % 64) }

// Set adds the APIDs of a list such as "1,5-9,0x7D0".
func (s *APIDSet) Set(list string) error {
	for item := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, badFirst := layout.ParseWithin(from, 0, int(packed.MaxAPID))
		last, badLast := layout.ParseWithin(to, first, int(packed.MaxAPID))
		if badFirst != nil || badLast != nil {
			return fmt.Errorf("%q is not an APID or a rising range of them: write numbers from 0 to %d, such as 1,5-9", item, packed.MaxAPID)
		}
		for apid := first; apid <= last; apid++ {
			s.Add(packed.APID(apid))
		}
	}
	return nil
}

// Join adds the APIDs of another set.
func (s *APIDSet) Join(other *APIDSet) {
	for i := range s {
		s[i] |= other[i]
	}
}

// Len returns how many APIDs are in the set.
func (s *APIDSet) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the APIDs in order.
func (s *APIDSet) All(yield func(packed.APID) bool) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(packed.APID(64*i + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
