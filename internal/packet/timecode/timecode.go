// Package timecode reads the time in a packet: CCSDS's unsegmented code (CUC)
// or its day-segmented code (CDS), at a stated place and from a stated epoch.
// Start with Parse, which gives a Code, and then Code.Read. Codes says which packets have which code.
package timecode

import (
	"math"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Instant is a moment on the GPS scale. Unlike a packed.SysTime it can lie before 1980.
type Instant struct {
	Seconds    int64
	Subseconds uint32 // in units of 1/2³² s
}

var (
	gpsEpoch = time.Date(1980, time.January, 6, 0, 0, 0, 0, time.UTC).Unix()
	// Outside SysTime's range, the leap seconds are taken to be those at its nearer end.
	lastUTC, _ = packed.SysTime{Seconds: math.MaxUint32}.UTC()
)

// fromUnix converts whole seconds of a count that ignores leap seconds.
func fromUnix(unix int64) int64 {
	within := min(max(unix, gpsEpoch), lastUTC.Unix())
	return int64(packed.SysTimeOf(time.Unix(within, 0)).Seconds) + unix - within
}

// SysTime returns the instant, or the nearer end of SysTime's range.
func (i Instant) SysTime() packed.SysTime {
	return packed.SysTime{Seconds: uint32(min(max(i.Seconds, 0), math.MaxUint32)), Subseconds: i.Subseconds}
}

// UTC returns the instant. Within a leap second it repeats second 59.
func (i Instant) UTC() time.Time {
	near := i.SysTime()
	utc, _ := near.UTC()
	return time.Unix(utc.Unix()+i.Seconds-int64(near.Seconds), int64(utc.Nanosecond())).UTC()
}

// AppendUTC adds the instant as RFC 3339 text. A leap second reads :60.
func (i Instant) AppendUTC(b []byte) []byte {
	if near := i.SysTime(); int64(near.Seconds) == i.Seconds {
		return near.AppendUTC(b)
	}
	return i.UTC().AppendFormat(b, time.RFC3339Nano)
}

// Code is a time code and its place.
type Code struct {
	daySegmented bool   // CDS, and not CUC
	offset       int    // bytes into the data field
	coarse       int    // bytes of seconds, or of days
	fine         int    // bytes of fraction, or of what follows the milliseconds
	spareBits    int    // at the end of the fraction's bytes, which are not part of it
	ticks        uint64 // of the fraction in one second
	perSecond    uint64 // of the units that coarse counts, if those are not seconds
	parameter    string // if not empty, this parameter holds the time, and the rest does not apply

	apids  *byapid.Set // nil for all
	placed bool        // the user said where it is, so a packet has it even with no secondary header

	epoch           int64 // as Unix time for CDS and where leaps are ignored; otherwise on the GPS scale
	epochSubseconds uint32
	ignoresLeaps    bool // the count stands still in a leap second, as Unix time does
}

// SysTime is Adamant's own code: the first 8 data bytes.
var SysTime = &Code{coarse: 4, fine: 4, ticks: subsecondsPerSecond, placed: true}

const (
	millisecondBytes    = 4
	secondsPerDay       = 86400
	subsecondsPerSecond = 1 << 32

	// maxSeconds is the most that 5 bytes of seconds can count. A longer count is held there, so that none overflows.
	maxSeconds = 1<<40 - 1
)

// Parameter returns the name in parameter=NAME, or "" for any other code and for nil.
func (c *Code) Parameter() string {
	if c == nil {
		return ""
	}
	return c.parameter
}

// Read returns the time in a whole packet, unless the packet is too short or the code only names a parameter.
func (c *Code) Read(packet []byte) (Instant, bool) {
	start := packed.PrimaryHeaderSize + c.offset
	size := c.coarse + c.fine
	if c.daySegmented {
		size += millisecondBytes
	}
	if len(packet) < start+size || c.parameter != "" {
		return Instant{}, false
	}
	b := packet[start : start+size]
	coarse := bigEndian(b[:c.coarse])
	fine := bigEndian(b[size-c.fine:]) >> c.spareBits
	switch {
	case c.daySegmented:
		milliseconds := bigEndian(b[c.coarse : c.coarse+millisecondBytes])
		return c.fromSegments(int64(coarse), milliseconds, fine), true
	case c.perSecond != 0:
		fine = uint64(subseconds(coarse%c.perSecond, c.perSecond))
		coarse = min(coarse/c.perSecond, maxSeconds)
	case c.ticks != subsecondsPerSecond:
		coarse += fine / c.ticks
		fine = uint64(subseconds(fine%c.ticks, c.ticks))
	}
	return c.sinceEpoch(int64(coarse), uint32(fine)), true
}

// After returns the instant that lies some time after the epoch of a cuc code. nanoseconds is less than a second.
func (c *Code) After(seconds int64, nanoseconds uint32) Instant {
	return c.sinceEpoch(min(max(seconds, -maxSeconds), maxSeconds), subseconds(uint64(nanoseconds), 1e9))
}

func (c *Code) sinceEpoch(seconds int64, fraction uint32) Instant {
	fine := uint64(fraction) + uint64(c.epochSubseconds)
	seconds += c.epoch + int64(fine/subsecondsPerSecond)
	if c.ignoresLeaps {
		seconds = fromUnix(seconds)
	}
	return Instant{Seconds: seconds, Subseconds: uint32(fine)}
}

// fromSegments converts CDS. Milliseconds past the day's 86,400,000 are a
// leap second, so the day's start is converted and they are added after.
func (c *Code) fromSegments(days int64, milliseconds, fine uint64) Instant {
	midnight := fromUnix(c.epoch + days*secondsPerDay)
	nanoseconds := milliseconds*1e6 + fine*1e9/c.ticks
	return Instant{Seconds: midnight + int64(nanoseconds/1e9), Subseconds: subseconds(nanoseconds%1e9, 1e9)}
}

// subseconds rounds up, so that a decimal fraction comes back unchanged as nanoseconds.
func subseconds(part, whole uint64) uint32 {
	return uint32((part*subsecondsPerSecond + whole - 1) / whole)
}

func bigEndian(b []byte) (n uint64) {
	for _, next := range b {
		n = n<<8 | uint64(next)
	}
	return n
}
