package timing

import (
	"testing"
	"time"
)

func at(milliseconds int) time.Time { return time.UnixMilli(int64(1_000_000 + milliseconds)) }

func checkDate(t *testing.T, what string, got, want time.Time) {
	t.Helper()
	if !got.Equal(want) {
		t.Errorf("%s is dated %v, and should be %v", what, got.Sub(at(0)), want.Sub(at(0)))
	}
}

func TestInputIsDatedFromThePushBackUntilTheReaderHasCaughtUp(t *testing.T) {
	var l Lag
	var none Pauses
	checkDate(t, "the first read", l.Date(at(0), at(10), false, &none), at(10))
	l.HeldUp(at(20))
	l.HeldUp(at(120))
	checkDate(t, "a full read, however slow", l.Date(at(3000), at(3500), true, &none), at(20))
	checkDate(t, "the rest of what had piled up", l.Date(at(3500), at(3501), false, &none), at(20))
	checkDate(t, "a read that waited", l.Date(at(3501), at(3700), false, &none), at(3700))
}

func TestInputIsDatedFromTheStartOfAPause(t *testing.T) {
	var p Pauses
	p.Tick(at(0))
	checkDate(t, "input with no pause", p.Date(at(300)), at(300))
	checkDate(t, "input before the next tick", p.Date(at(9000)), at(0))
	checkDate(t, "a read that spanned the pause", new(Lag).Date(at(100), at(9000), false, &p), at(0))
	p.Tick(at(9001))
	checkDate(t, "input just after that tick", p.Date(at(9002)), at(0))
	checkDate(t, "later input", p.Date(at(9600)), at(9600))
}
