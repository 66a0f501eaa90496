package timing

import "time"

// minStep is the smallest change of the time of day that counts as a step.
const minStep = 200 * time.Millisecond

var started = time.Now()

// Uptime returns a time as the monotonic clock has it, counted from the start of the process.
func Uptime(t time.Time) time.Duration { return t.Sub(started) }

// AtUptime is the inverse of Uptime.
func AtUptime(uptime time.Duration) time.Time {
	now := time.Now()
	return now.Add(uptime - Uptime(now))
}

// Left returns how long a deadline has to run. It takes the shorter answer of the two clocks:
// the time of day can be stepped back, and the monotonic clock stands still while a host sleeps.
func Left(deadline, now time.Time) time.Duration {
	byTimeOfDay := wallOnly(deadline).Sub(wallOnly(now))
	return min(deadline.Sub(now), byTimeOfDay)
}

// Pin gives a time of day a monotonic reading, so that a later step back does not move it.
func Pin(timeOfDay time.Time) time.Time {
	now := time.Now()
	return now.Add(timeOfDay.Sub(wallOnly(now)))
}

// Drift returns how far the time of day has moved against the monotonic clock since the process started.
func Drift() time.Duration {
	now := time.Now()
	return wallOnly(now).Sub(wallOnly(started)) - Uptime(now)
}

// wallOnly strips a time's monotonic reading, so that arithmetic on it uses the time of day.
func wallOnly(t time.Time) time.Time { return t.Round(0) }

// Steps notices steps of the time of day. One goroutine may use it.
type Steps struct {
	drift func() time.Duration
	last  time.Duration
}

// NewSteps begins to look for steps. drift stands in for Drift, unless it is nil.
func NewSteps(drift func() time.Duration) *Steps {
	if drift == nil {
		drift = Drift
	}
	return &Steps{drift: drift, last: drift()}
}

// Take returns the step since the last one that it returned, or 0.
func (s *Steps) Take() time.Duration {
	step := s.drift() - s.last
	if step.Abs() < minStep {
		return 0
	}
	s.last += step
	return step
}
