package timing

import "time"

// caughtUpAfter is how long a reader must have waited for input, in all, to know that none of the old remains.
const caughtUpAfter = 100 * time.Millisecond

// Lag dates what one connection reads. While its reader is pushed back, telecommands age unseen in its socket and
// in its peer's. So from the start of a push-back until the reader has caught up, all is dated from that start.
// Its zero value is a reader that is caught up.
type Lag struct {
	since  time.Time     // zero while the reader is caught up
	waited time.Duration // for input, since then
}

// HeldUp notes that the reader could not read from a time on.
func (l *Lag) HeldUp(from time.Time) {
	if l.since.IsZero() {
		*l = Lag{since: from}
	}
}

// Date returns the date of a read that was asked for at one time and returned now.
// A read that filled its buffer did not wait for input, however long it took.
func (l *Lag) Date(asked, now time.Time, filled bool, pauses *Pauses) time.Time {
	if pausedFrom := pauses.Date(now); pausedFrom.Before(now) {
		l.HeldUp(pausedFrom)
	} else if !filled {
		l.waited += now.Sub(asked)
	}
	if l.waited >= caughtUpAfter {
		*l = Lag{}
	}
	if l.since.IsZero() {
		return now
	}
	return l.since
}
