package telecommand

import "github.com/umbilical-ccsds/umbilical/internal/packet/datatype"

// Big-endian fields fill a byte from its top bit, and little-endian ones from its bottom bit. So a 4-bit field of
// each kind, one after the other, would be written over each other in the top half of their byte.

// seamFinder follows single values in the order of their entries, and looks for such a pair.
type seamFinder struct {
	end    int // of the latest value
	little bool
	found  bool
}

// checkBitOrders refuses a command that has such a pair, unless its definition places every bit and allows overlaps.
func (c *compiler) checkBitOrders() error {
	var f seamFinder
	for i := 0; i < len(c.entries) && !c.givenLast; i++ {
		e := &c.entries[i]
		if e.slot == none {
			continue
		}
		f.follow(e.Parameter.Type, e.start)
		if f.found {
			detail := e.Parameter.Name + " shares a byte with a field of the other byte order: give them one order"
			return &Finding{Cause: causeLayout, Detail: detail}
		}
	}
	return nil
}

func (f *seamFinder) follow(t *Type, start int) {
	switch {
	case t.isRecord():
		for _, member := range t.Members {
			f.follow(member.Type, start)
			start += member.Type.width
		}
	case t.isArray():
		// Eight elements start at every bit of a byte that any does.
		for i := range min(max(t.Count, 1), 8) {
			f.follow(t.Element, start+i*t.Element.width)
		}
		f.end = start + t.width
	default:
		little := t.Order == datatype.LittleEndian
		sharesByte := f.end%8 != 0 && start >= f.end && start/8 == f.end/8
		f.found = f.found || sharesByte && little != f.little
		f.end, f.little = start+t.width, little
	}
}
