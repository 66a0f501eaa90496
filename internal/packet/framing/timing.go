package framing

// Time is a reading of the caller's monotonic clock, in nanoseconds from any start.
type Time int64

// Duration is a length of time in nanoseconds.
type Duration int64

// Timing is what a silence means on one kind of port.
type Timing struct {
	// FrameTimeout is the silence after which a partial frame is given up.
	FrameTimeout Duration
	// SpanTimeout is the silence after which the span of a frame that was given up ends too,
	// so that one cut frame cannot swallow tomorrow's commands. With 0, only End ends it.
	SpanTimeout Duration
	// Lossless says that the stream loses no bytes, so that a pause is not the end of a bare packet.
	Lossless bool
}

// arrivals remembers when the bytes that a deframer holds were read, the oldest first.
type arrivals struct {
	reads []arrival
	first int // reads before it are forgotten
}

type arrival struct {
	start offset
	read  Time
}

func (a *arrivals) add(start offset, read Time) {
	if a.first > len(a.reads)/2 {
		a.reads = a.reads[:copy(a.reads, a.reads[a.first:])]
		a.first = 0
	}
	a.reads = append(a.reads, arrival{start, read})
}

// forgetBefore forgets the reads that ended before a byte.
func (a *arrivals) forgetBefore(start offset) {
	for a.first+1 < len(a.reads) && a.reads[a.first+1].start <= start {
		a.first++
	}
}

// timeOf returns when a byte was read. No earlier byte may be asked about afterwards.
func (a *arrivals) timeOf(start offset) Time {
	a.forgetBefore(start)
	return a.reads[a.first].read
}
