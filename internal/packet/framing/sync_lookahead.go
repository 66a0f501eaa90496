package framing

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// synced reports whether a record that starts at a position has the sync pattern.
func (l *lookahead) synced(at int) bool {
	return l.has(at+l.lead) && string(l.data[at+l.format.Prefix:at+l.lead]) == string(l.sync)
}

// startsFrame takes a frame that the next one follows at once. Any other was
// cut short if a frame begins inside it and runs past its end or continues a
// known series; if none does, it is whole and garbage follows it.
func (l *lookahead) startsFrame(at, end int) bool {
	header := l.header(at)
	// A telecommand inside a damaged frame may be that frame's data.
	inDoubt := l.offset+int64(end) <= l.damagedEnd && packed.TypeOf(header) == packed.Telecommand
	if !l.synced(at) || inDoubt {
		return false
	}
	if l.synced(end) || l.endsAt(end) {
		return true
	}
	if !l.format.takesVersion(header) {
		return false
	}
	for inner := l.nextSync(at+1, end); inner < end; inner = l.nextSync(inner+1, end) {
		innerEnd := l.end(inner)
		if innerEnd > end || innerEnd > 0 && l.continues(l.header(inner)) {
			l.damagedEnd = max(l.damagedEnd, l.offset+int64(end))
			return false
		}
	}
	return true
}

// nextSync returns the first position from `from` where a frame starts, or limit if there is none before it.
func (l *lookahead) nextSync(from, limit int) int {
	l.has(limit + l.lead)
	start := min(from+l.format.Prefix, len(l.data))
	stop := min(limit+l.lead-1, len(l.data))
	if i := bytes.Index(l.data[start:max(start, stop)], l.sync); i >= 0 {
		return from + i
	}
	return limit
}

// searchFrame moves to the next sync pattern, or some way toward it.
func (l *lookahead) searchFrame() {
	const step = 4 << 10 // small, so that a pipe's next frame is not kept waiting
	limit := l.at + step
	if !l.settled {
		limit = l.at + searchStep
	}
	next := l.nextSync(l.at, limit)
	l.at = min(next, len(l.data))
	l.inStep = next < limit
	l.settled = l.settled || l.inStep
}
