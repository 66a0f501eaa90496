package framing

// deframing runs a Deframer over a recording, and gives its packets one at a time.
type deframing struct {
	window   *window
	deframer *Deframer
	skipped  func(Skip)

	found []finding // from the last bytes that were fed
	taken int       // how many of them next has given
	bytes []byte    // of their packets
	skip  Skip      // what has been discarded since the last packet
	ended bool
}

// finding is a skip, which may be empty, and the packet after it, which may be too.
type finding struct {
	skip       Skip
	start, end int // in bytes
}

func newDeframing(w *window, format Format, skipped func(Skip)) *deframing {
	d := &deframing{window: w, skipped: skipped}
	d.deframer = NewDeframer(format, Timing{}, d)
	d.deframer.discarded = d.discarded
	return d
}

func (d *deframing) discarded(start offset, n int) {
	if d.skip.Offset+d.skip.Bytes != int64(start) {
		d.found = append(d.found, finding{skip: d.skip})
		d.skip = Skip{Offset: int64(start)}
	}
	d.skip.Bytes += int64(n)
}

func (d *deframing) Packet(packet []byte, _ Time) {
	d.skip.Bytes -= int64(d.deframer.format.Prefix) // The packet's own prefix is no damage.
	start := len(d.bytes)
	d.bytes = append(d.bytes, packet...)
	d.found = append(d.found, finding{skip: d.skip, start: start, end: len(d.bytes)})
	d.skip = Skip{}
}

func (*deframing) Withheld([]byte)         {}
func (*deframing) Refused(Refusal, []byte) {}
func (*deframing) Searching(uint32)        {}

func (d *deframing) next() ([]byte, error) {
	for {
		for d.taken < len(d.found) {
			f := d.found[d.taken]
			d.taken++
			d.skipped(f.skip)
			if f.end > f.start {
				return d.bytes[f.start:f.end:f.end], nil
			}
		}
		if d.ended {
			return nil, d.window.err
		}
		d.feed()
	}
}

// feed gives the deframer what the window holds, or else tells it of the end.
func (d *deframing) feed() {
	d.found = d.found[:0]
	d.bytes = d.bytes[:0]
	d.taken = 0
	if d.window.has(1) {
		d.deframer.Feed(d.window.data, 0)
		d.window.slide(len(d.window.data))
		return
	}
	d.deframer.End()
	d.skip.Tail = d.skip.Offset+d.skip.Bytes == d.window.offset
	d.found = append(d.found, finding{skip: d.skip})
	d.ended = true
}
