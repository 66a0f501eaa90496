// Package loglimit keeps a log from flooding, and from stalling the program that writes it.
// Start with Throttle, which thins a message that repeats. Writer stands between a log and a slow reader.
package loglimit

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

const (
	burst  = 5
	refill = 10 * time.Second
)

// Throttle lets a burst of 5 messages through, and then one in each 10 s. Its zero value is ready.
type Throttle struct {
	mu         sync.Mutex
	busyUntil  time.Time // when a whole burst may pass again; each message puts it off by refill
	suppressed uint64
}

// Allow reports whether a message may be logged now, and how many were held back since the last one.
func (t *Throttle) Allow(now time.Time) (suppressed uint64, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.busyUntil.Sub(now) > (burst-1)*refill {
		t.suppressed++
		return 0, false
	}
	if t.busyUntil.Before(now) {
		t.busyUntil = now
	}
	t.busyUntil = t.busyUntil.Add(refill)
	suppressed = t.suppressed
	t.suppressed = 0
	return suppressed, true
}

// Log logs a message if Allow lets it through.
func (t *Throttle) Log(log *slog.Logger, level slog.Level, message string, attrs ...slog.Attr) {
	if suppressed, ok := t.Allow(time.Now()); ok {
		Write(log, level, message, suppressed, attrs...)
	}
}

// Write logs a message that Allow let through, with the count that it gave.
func Write(log *slog.Logger, level slog.Level, message string, suppressed uint64, attrs ...slog.Attr) {
	if suppressed > 0 {
		attrs = append(attrs, slog.Uint64("not_logged", suppressed))
	}
	log.LogAttrs(context.Background(), level, message, attrs...)
}
