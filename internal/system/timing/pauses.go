package timing

import (
	"sync"
	"time"
)

const (
	// PauseTick is how often Pauses must be told the time.
	PauseTick = 250 * time.Millisecond
	// minPause is the shortest gap in the ticks that shows the process to have been paused.
	minPause = time.Second
	// pauseEcho is how long after a pause input may still be what piled up in it.
	pauseEcho = 250 * time.Millisecond
)

// Pauses notices that the whole process stood still, as under SIGSTOP or `docker pause`. A command
// that waited unread in a socket meanwhile must not get a fresh deadline. Its zero value is ready.
type Pauses struct {
	mu       sync.Mutex
	lastTick time.Time
	from, to time.Time // of the last pause
}

// Tick says that the process is running.
func (p *Pauses) Tick(now time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pausedUntil(now) {
		p.from = p.lastTick
		p.to = now
	}
	p.lastTick = now
}

func (p *Pauses) pausedUntil(now time.Time) bool {
	return !p.lastTick.IsZero() && now.Sub(p.lastTick) >= minPause
}

// Date returns the date of input that is read now: the start of a pause that has only just ended, or else now.
func (p *Pauses) Date(now time.Time) time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.pausedUntil(now):
		return p.lastTick
	case now.Sub(p.to) < pauseEcho:
		return p.from
	}
	return now
}
