package serialbridge

import "time"

const (
	// caughtUpAfter is how long a reader must have waited for bytes, in all, to know that no old ones remain.
	caughtUpAfter = 100 * time.Millisecond
	// minPause is the shortest gap in the monitor's ticks that shows the process to have been paused.
	minPause = time.Second
)

// lag dates the bytes that one connection reads. While a bridge is pushed back, telecommands
// age unseen in its socket and in its peer's. So from the start of a push-back until
// the reader has caught up, all that it reads is dated from that start.
type lag struct {
	since  time.Time     // zero while the reader is caught up
	waited time.Duration // for bytes, since then
}

// heldUp notes that the reader could not read from a time on.
func (l *lag) heldUp(from time.Time) {
	if l.since.IsZero() {
		*l = lag{since: from}
	}
}

// date returns the date of a read that was asked for at one time and returned now.
// A read that filled its buffer did not wait for bytes, however long it took.
func (l *lag) date(asked, now time.Time, filled bool) time.Time {
	if !filled {
		l.waited += now.Sub(asked)
	}
	if l.waited >= caughtUpAfter {
		*l = lag{}
	}
	if l.since.IsZero() {
		return now
	}
	return l.since
}

// pauses notices that the whole process stood still, as under SIGSTOP or `docker pause`, which ages unread bytes too.
type pauses struct {
	lastTick time.Time
	from, to time.Time // of the last pause
}

func (p *pauses) tick(now time.Time) {
	if now.Sub(p.lastTick) >= minPause {
		p.from, p.to = p.lastTick, now
	}
	p.lastTick = now
}

// justEnded returns when a pause began, if it has only just ended.
func (p *pauses) justEnded(now time.Time) (from time.Time, paused bool) {
	if now.Sub(p.lastTick) >= minPause {
		return p.lastTick, true
	}
	return p.from, now.Sub(p.to) < caughtUpAfter
}
