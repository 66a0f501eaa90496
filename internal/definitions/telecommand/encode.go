package telecommand

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Encode builds a packet. Its error lists every mistake, one to a line, with what would be right.
func (c *Command) Encode(given []Given, options Options) (Encoded, error) {
	a := new(account)
	if c.Hazard != "" {
		a.hazards = []string{c.Hazard}
	}
	packet, r, err := c.build(given, options, a)
	if err != nil {
		return Encoded{}, err
	}
	values := make([]Value, 0, len(c.Arguments))
	for i := range c.slots {
		if c.slots[i].Role != Assigned {
			values = append(values, c.valueOf(i, r, packet, options))
		}
	}
	hazard := strings.Join(slices.Compact(a.hazards), "; ")
	return Encoded{Packet: packet, Values: values, Hazard: hazard, Forbidden: c.Forbidden, Notes: a.notes}, nil
}

// build returns the packet, and the values that went into it.
func (c *Command) build(given []Given, options Options, a *account) ([]byte, *request, error) {
	if c.disabled {
		return nil, nil, fmt.Errorf("%s is refused: %s", c.Name, c.Forbidden)
	}
	r := newRequest(c.slots, "argument", a)
	r.take(given)
	c.reviewOverrides(r, options)
	if err := c.CheckRoom(options.Checksum); err != nil {
		r.failf("%v", err)
	}
	if r.mistakes != nil {
		return nil, nil, errors.New(strings.Join(r.mistakes, "\n"))
	}
	starts, size := c.place(func(slot int) int { return r.data[slot].width })
	if err := c.checkSize(size, options); err != nil {
		return nil, nil, err
	}
	packet := make([]byte, size+c.appended(options.Checksum))
	c.writeAll(packet[:size], starts, r)
	c.reviewOverlaps(packet, r)
	c.finish(packet, options)
	return packet, r, nil
}

// reviewOverrides looks at what was given for fields that are not ordinary arguments.
func (c *Command) reviewOverrides(r *request, options Options) {
	summed := c.rooms.slotFor(options.Checksum)
	if i := c.rooms.last; i != none && i != summed && r.texts[i] == nil && c.slots[i].Default == nil {
		r.name = c.slots[i].Name
		r.notef("it is taken for the packet's checksum, and is 0, as no checksum of its size was asked for")
	}
	for _, i := range r.order {
		s := &c.slots[i]
		r.name = s.Name
		switch {
		case !s.placed && !s.counts:
			r.notef("the definition gives it no place in the packet, so it is not sent")
		case !s.preset.present || r.data[i].equal(s.preset):
		case i == summed:
			r.failf("%s is where the checksum %s goes: leave it out", s.Name, options.Checksum)
		case s.fixed:
			r.hazardf("%s is overridden, from %s to %s, so this may be another command",
				s.Name, s.presetText, *r.texts[i])
		}
	}
}

// reviewOverlaps looks for an identifying field that another argument was written over.
func (c *Command) reviewOverlaps(packet []byte, r *request) {
	if len(r.hazards) > 0 {
		return
	}
	for i := range c.slots {
		s := &c.slots[i]
		if !s.identifies() || s.filled || s.start == none || !s.Type.isNumber() {
			continue
		}
		if s.Type.ReadAt(packet, s.start) != s.Type.ReadAt(c.defaults, s.start) {
			r.hazardf("an argument that overlaps %s has changed it, so this may be another command", s.Name)
		}
	}
}

// valueOf says what was sent for a slot.
func (c *Command) valueOf(i int, r *request, packet []byte, options Options) Value {
	s := &c.slots[i]
	d := &r.data[i]
	value := Value{Name: s.Name, Text: s.presetText, Given: r.texts[i] != nil, Framing: s.framing()}
	if value.Given {
		value.Text = s.Type.retype(*r.texts[i], d)
	}
	if !s.Type.isNumber() {
		if s.Type.converts() {
			value.Raw = s.Type.show(d, rawValue, nil)
		}
		return value
	}
	sent := datum{raw: d.raw}
	switch {
	case i == c.rooms.last && i == c.rooms.slotFor(options.Checksum):
		sent.raw = s.Type.ReadAt(packet, 8*len(packet)-s.Type.Bits)
	case s.start != none: // The count, the length, the checksum or an overlap may have changed it.
		sent.raw = s.Type.ReadAt(packet, s.start)
	}
	if sent.raw != d.raw || value.Text == "" || s.Role == Derived || s.filled {
		value.Text = s.Type.show(&sent, typedValue, nil)
	}
	raw := s.Type.show(&sent, rawValue, nil)
	if raw != value.Text && !sameNumber(raw, value.Text) {
		value.Raw = raw
	}
	return value
}

func sameNumber(a, b string) bool {
	n, nOK := ParseNumber(a)
	m, mOK := ParseNumber(b)
	return nOK && mOK && n.Compare(m) == 0
}
