package packed

import (
	"math"
	"time"
)

// SysTimeSize is the length of a packed SysTime.
const SysTimeSize = 8

// SysTime is Sys_Time.T: GPS time, which counts from 1980-01-06 and has no leap seconds.
type SysTime struct {
	Seconds    uint32
	Subseconds uint32 // in units of 1/2³² s
}

var gpsEpoch = time.Date(1980, time.January, 6, 0, 0, 0, 0, time.UTC).Unix()

// leaps holds the Unix time just after each leap second since the GPS epoch.
var leaps = func() (after []int64) {
	for _, yearMonth := range []int{
		198107, 198207, 198307, 198507, 198801, 199001, 199101, 199207, 199307,
		199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
	} {
		year, month := yearMonth/100, time.Month(yearMonth%100)
		after = append(after, time.Date(year, month, 1, 0, 0, 0, 0, time.UTC).Unix())
	}
	return after
}()

// SysTimeOf converts t, to the nearest end of SysTime's range if it lies outside.
func SysTimeOf(t time.Time) SysTime {
	unix := t.Unix()
	passed := len(leaps) // how many leap seconds lie before t
	for passed > 0 && unix < leaps[passed-1] {
		passed--
	}
	seconds := unix - gpsEpoch + int64(passed)
	if seconds < 0 {
		return SysTime{}
	}
	if seconds > math.MaxUint32 {
		return SysTime{Seconds: math.MaxUint32, Subseconds: math.MaxUint32}
	}
	// Rounding up here and down in UTC brings every nanosecond back unchanged.
	subseconds := (uint64(t.Nanosecond())<<32 + 1e9 - 1) / 1e9
	return SysTime{Seconds: uint32(seconds), Subseconds: uint32(subseconds)}
}

// UTC converts t. A time.Time cannot hold second 60, so within a leap second
// the result repeats second 59 and leap is true.
func (t SysTime) UTC() (utc time.Time, leap bool) {
	unix := int64(t.Seconds) + gpsEpoch
	passed := len(leaps) // how many leap seconds have begun by t
	for passed > 0 && unix-int64(passed) < leaps[passed-1]-1 {
		passed--
	}
	unix -= int64(passed)
	leap = passed > 0 && unix == leaps[passed-1]-1
	nanoseconds := (uint64(t.Subseconds) * 1e9) >> 32
	return time.Unix(unix, int64(nanoseconds)).UTC(), leap
}

// AppendUTC adds t to b as RFC 3339 text in UTC, with no trailing zeros in the fraction.
func (t SysTime) AppendUTC(b []byte) []byte {
	utc, leap := t.UTC()
	second := len(b) + len("2006-01-02T15:04:")
	b = utc.AppendFormat(b, time.RFC3339Nano)
	if leap {
		copy(b[second:], "60")
	}
	return b
}

// String returns t as AppendUTC writes it.
func (t SysTime) String() string { return string(t.AppendUTC(nil)) }

// Decode reads the record from the front of b.
func (t *SysTime) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*t = c.time()
	return c.done()
}

// Append adds the record to b.
func (t SysTime) Append(b []byte) []byte {
	return be.AppendUint64(b, uint64(t.Seconds)<<32|uint64(t.Subseconds))
}

func (c *cursor) time() SysTime { return SysTime{Seconds: c.u32(), Subseconds: c.u32()} }
