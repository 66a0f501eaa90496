// Package timing waits in ways that a context can end, and keeps deadlines true when the system clock is stepped.
// Start with Sleep and Every for waits, and with Left for deadlines.
package timing

import (
	"context"
	"time"
)

// Sleep waits for a length of time, or until ctx ends, and returns ctx's error.
func Sleep(ctx context.Context, length time.Duration) error {
	if length > 0 {
		select {
		case <-time.After(length):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// Every calls do once in each interval until ctx ends.
func Every(ctx context.Context, interval time.Duration, do func(now time.Time)) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			do(time.Now())
		case <-ctx.Done():
			return
		}
	}
}
