package serialbridge

import (
	"context"
	"log/slog"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	reviewEvery = 500 * time.Millisecond
	rateSpan    = 5 * time.Second
)

// monitor gives a link the time, and watches it for stalls, for bytes that make no frames, and for rates.
// What it shares with status is used only between turns.
type monitor struct {
	*link

	reviewed framing.Counts
	hint     string
	samples  []sample // the oldest first

	// Only run uses these.
	troubles          map[trouble]bool
	hintLog, stallLog loglimit.Throttle
}

type sample struct {
	at      time.Time
	packets map[packed.APID]uint64
}

func (m *monitor) run(ctx context.Context) {
	tick := min(time.Duration(m.timing.FrameTimeout)/10, 100*time.Millisecond)
	var sinceReview time.Duration
	timing.Every(ctx, tick, func(now time.Time) {
		m.mu.Lock()
		m.pauses.tick(now)
		m.mu.Unlock()
		for _, r := range m.currentReaders() {
			r.tick(tick)
		}
		m.sender.with(func(o *outbox) { o.age(now) })
		sinceReview += tick
		if sinceReview >= reviewEvery {
			sinceReview = 0
			m.logTroubles()
			m.host.Inspect(m.review)
		}
	})
}

// logTroubles logs each trouble of the port's output as it begins, and the end of the last.
func (m *monitor) logTroubles() {
	before := m.troubles
	m.troubles = map[trouble]bool{}
	for _, t := range m.currentTroubles() {
		m.troubles[t] = true
		if !before[t] {
			m.stallLog.Log(m.host.Log, slog.LevelWarn, t.String())
		}
	}
	if len(before) > 0 && len(m.troubles) == 0 {
		m.stallLog.Log(m.host.Log, slog.LevelInfo, "nothing is stalled or behind on the port any more")
	}
}

func (m *monitor) review() {
	counts, before := m.core.counts, m.hint
	if counts.Frames != m.reviewed.Frames {
		m.hint = ""
	} else if counts.Discarded != m.reviewed.Discarded {
		m.hint = m.core.lastToDiscard.Hint()
	}
	if m.hint != "" && m.hint != before {
		m.hintLog.Log(m.host.Log, slog.LevelWarn, "bytes arrive and frames do not", slog.String("hint", m.hint))
	}
	if counts.BadCRC != m.reviewed.BadCRC {
		m.refusalLog.Log(m.host.Log, slog.LevelWarn, "frames failed their CRC or checksum", slog.Uint64("crc_failures", counts.BadCRC))
	}
	m.reviewed = counts
	m.sample()
}

func (m *monitor) sample() {
	next := sample{time.Now(), map[packed.APID]uint64{}}
	for apid, entry := range m.core.received.Seen {
		next.packets[apid] = entry.Packets
	}
	m.samples = append(m.samples, next)
	for next.at.Sub(m.samples[0].at) > rateSpan {
		m.samples = m.samples[1:]
	}
}
