package framing

// Counts are a deframer's totals.
type Counts struct {
	Bytes, Frames, Discarded   uint64
	Oversize, BadCRC, TimedOut uint64
	Malformed, Withheld        uint64
}

// Plus returns the sum of two sets of totals.
func (c Counts) Plus(other Counts) Counts {
	return Counts{
		Bytes:     c.Bytes + other.Bytes,
		Frames:    c.Frames + other.Frames,
		Discarded: c.Discarded + other.Discarded,
		Oversize:  c.Oversize + other.Oversize,
		BadCRC:    c.BadCRC + other.BadCRC,
		TimedOut:  c.TimedOut + other.TimedOut,
		Malformed: c.Malformed + other.Malformed,
		Withheld:  c.Withheld + other.Withheld,
	}
}

// Minus returns what has been counted since an earlier set of totals.
func (c Counts) Minus(earlier Counts) Counts {
	return Counts{
		Bytes:     c.Bytes - earlier.Bytes,
		Frames:    c.Frames - earlier.Frames,
		Discarded: c.Discarded - earlier.Discarded,
		Oversize:  c.Oversize - earlier.Oversize,
		BadCRC:    c.BadCRC - earlier.BadCRC,
		TimedOut:  c.TimedOut - earlier.TimedOut,
		Malformed: c.Malformed - earlier.Malformed,
		Withheld:  c.Withheld - earlier.Withheld,
	}
}
