package telecommand

// entry is an Entry with its slot.
type entry struct {
	Entry
	slot int // or none

	// start is where it lies when all that varies is as small as it can be, and moves says if it can lie elsewhere.
	start int
	moves bool
}

// place returns where each entry starts, and the bytes of the packet, for values of some widths.
func (c *Command) place(width func(slot int) int) (starts []int, size int) {
	starts = make([]int, len(c.entries))
	position, end := 0, 0
	for i, e := range c.entries {
		if e.Anchor == FromEnd {
			continue
		}
		starts[i] = e.from(position)
		position = starts[i]
		if e.slot != none {
			position += width(e.slot)
		}
		end = max(end, position)
	}
	size = (end + c.trailer + 7) / 8
	for i, e := range c.entries {
		if e.Anchor == FromEnd {
			starts[i] = 8*size + e.Offset
		}
	}
	return starts, size
}

// from returns the start of an entry that is not placed from the end, given where the one before it ended.
func (e *entry) from(position int) int {
	if e.Anchor == FromStart {
		return e.Offset
	}
	return position + e.Offset
}

// writeAll stores a request's values in a packet of zeros.
func (c *Command) writeAll(packet []byte, starts []int, r *request) {
	var last []int
	if c.givenLast {
		last = r.order
	}
	for i, e := range c.entries {
		if e.slot != none {
			e.Parameter.Type.write(packet, starts[i], &r.data[e.slot])
		}
	}
	for _, slot := range last {
		for i, e := range c.entries {
			if e.slot == slot {
				e.Parameter.Type.write(packet, starts[i], &r.data[slot])
			}
		}
	}
}
