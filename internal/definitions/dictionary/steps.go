package dictionary

// Most entries lie at the same bits of every packet, and a program's loads read those. The others become steps,
// which the decoder takes in order with a cursor: each starts from where the one before it ended.

// step places one entry whose place, size or presence depends on the packet.
type step struct {
	from   int // where the entry before it ends, or Varies for where the cursor is
	anchor Anchor
	offset int
	shift  *sizeRule
	when   *criterion
	repeat *repetition

	slot int       // of its parameter, or noSlot
	body []step    // of the container that it includes
	size *sizeRule // of either, if that varies
	room int       // the container's fixed size, or 0

	firstCell, endCell int  // the cells that it fills
	inRepeat           bool // it is part of the body of a repeat
}

// repetition is a compiled Repeat.
type repetition struct {
	*Repeat
	count *sizeRule
}

// lost is a place or a width that the packet does not give.
const lost = -1

// cursor is the state of the steps of one packet.
type cursor struct {
	at    int // in bits, or lost
	items int // in all lists
	work  int // how many more steps the repeats may take
}

// Repeats within repeats, or of entries that take no room, could go on far longer than a packet's size suggests.
// So they have a budget of steps, and no more items than the packet has bits. A packet that needs more is short.
const (
	baseWork    = 1 << 12
	workPerByte = 128
)

func (r *Row) runProgram(p *program) {
	for _, slot := range p.repeatedSlots {
		r.lists[slot] = r.lists[slot][:0]
	}
	if parent := r.Shape.parent; parent == nil || !parent.hasSteps {
		r.cursor = cursor{work: baseWork + workPerByte*len(r.Packet)}
	}
	r.runSteps(p.steps, 0)
}

// runSteps reports whether the packet holds all that the steps place.
func (r *Row) runSteps(steps []step, containerStart int) bool {
	whole := true
	for i := range steps {
		if r.runStep(&steps[i], containerStart) {
			continue
		}
		whole = false
		if steps[i].inRepeat {
			break
		}
	}
	return whole
}

func (r *Row) runStep(st *step, containerStart int) bool {
	if st.from != Varies {
		r.cursor.at = st.from
	}
	if st.inRepeat && !r.cursor.spend() {
		return false
	}
	if st.when != nil {
		switch st.when.judge(r) {
		case undecided:
			return r.fallShort(st)
		case fails:
			if !st.inRepeat { // There, a list just has one item less.
				r.markAll(st.firstCell, st.endCell, Absent)
			}
			return true
		case passes:
		}
	}
	r.cursor.at = r.startOf(st, containerStart)
	if st.repeat == nil {
		return r.placeOnce(st)
	}
	return r.placeRepeated(st) || r.fallShort(st)
}

func (c *cursor) spend() bool {
	c.work--
	return c.work >= 0
}

// fallShort gives up a step, and with it the place of whatever follows. The outermost repeat marks its cells.
func (r *Row) fallShort(st *step) bool {
	if !st.inRepeat {
		r.markAll(st.firstCell, st.endCell, Short)
	}
	r.cursor.at = lost
	return false
}

func (r *Row) startOf(st *step, containerStart int) int {
	from := 0
	switch st.anchor {
	case AfterPrevious:
		from = r.cursor.at
	case FromContainerStart:
		from = containerStart
	case FromPacketEnd:
		from = 8 * len(r.Packet)
	case FromPacketStart:
	}
	shift, ok := 0, true
	if st.shift != nil {
		shift, ok = st.shift.number(r, from)
		ok = ok && (shift >= 0 || !st.shift.Rest) // Less than nothing is left of a short packet.
	}
	if from == lost || !ok {
		return lost
	}
	return max(from+st.offset+shift, lost)
}

func (r *Row) placeRepeated(st *step) bool {
	count, ok := st.repeat.Count, true
	if st.repeat.count != nil {
		count, ok = st.repeat.count.number(r, r.cursor.at)
	}
	if !ok || count < 0 || r.cursor.at == lost {
		return false
	}
	for turn := range count {
		if turn > 0 {
			r.cursor.at += st.repeat.Gap
		}
		if !r.cursor.spend() || !r.placeOnce(st) || r.cursor.at < 0 {
			return false
		}
	}
	return true
}

func (r *Row) placeOnce(st *step) bool {
	if st.slot != noSlot {
		return r.placeSlot(st)
	}
	start := r.cursor.at
	room, sized := st.room, st.room > 0
	if st.size != nil {
		room, sized = st.size.number(r, start)
		if !sized || room < 0 {
			return r.fallShort(st)
		}
	}
	whole := r.runSteps(st.body, start)
	if !sized || start == lost {
		return whole
	}
	if r.cursor.at > start+room { // Its entries would be reading those that follow it.
		return r.fallShort(st)
	}
	r.cursor.at = start + room
	return whole
}

// placeSlot finds a parameter at the cursor, and reads its cells.
func (r *Row) placeSlot(st *step) bool {
	slot := &r.Shape.Slots[st.slot]
	p := slot.Parameter
	if slot.repeated {
		p = slot.declared
	}
	place := span{offset: r.cursor.at, bits: p.Source.Bits}
	if st.size != nil && place.offset != lost {
		place.bits = st.size.width(r, p, place.offset)
	}
	if place.offset == lost || place.bits == lost || place.offset+place.bits > 8*len(r.Packet) {
		return r.fallShort(st)
	}
	r.cursor.at += place.bits
	if place.bits == 0 && st.size != nil && st.size.ZeroShowsRest {
		place.bits = 8*len(r.Packet) - place.offset
	}
	if st.size != nil && !st.size.allows(p, place.bits) {
		r.mark(slot.Cell, Invalid)
	}
	if slot.repeated {
		return r.addItems(st.slot, place)
	}
	r.spans[st.slot] = place
	for cell := st.firstCell; cell < st.endCell; cell++ {
		r.readCell(cell)
	}
	return true
}

// addItems adds a value, or each element of an array, to the list of a repeated slot, and judges it.
func (r *Row) addItems(index int, place span) bool {
	slot := &r.Shape.Slots[index]
	f := &slot.declared.Source.Fields[0]
	count, bits := 1, place.bits
	if f.Count > 0 {
		count, bits = place.bits/f.Bits, f.Bits
	}
	if r.cursor.items+count > 8*len(r.Packet) {
		return false
	}
	judged := f.Kind.Numeric() && canBeInvalid(f)
	for i := range count {
		offset := place.offset + i*bits
		it := item{offset: int32(offset), bits: int32(bits), turn: int32(r.cursor.items)}
		r.lists[index] = append(r.lists[index], it)
		r.cursor.items++
		if judged && (!f.Valid(f.ReadAt(r.Packet, offset)) || !f.WellFormed(r.Packet, offset)) {
			r.mark(slot.Cell, Invalid)
		}
	}
	return true
}
