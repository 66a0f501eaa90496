package recording

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// synced reports whether a record that starts at a position has the sync pattern.
func (r *Reader) synced(at int) bool {
	return r.has(at+r.lead) && string(r.data[at+r.options.Prefix:at+r.lead]) == string(r.sync)
}

// believeFrame takes a frame that the next one follows at once. Any other was
// cut short if a frame begins inside it and runs past its end or continues a
// known series; if none does, it is whole and garbage follows it.
func (r *Reader) believeFrame(at, end int) bool {
	header := r.header(at)
	if !r.synced(at) || r.offset+int64(end) <= r.suspect && packed.TypeOf(header) == packed.Telecommand {
		return false // A telecommand inside a damaged frame may be its payload.
	}
	if r.synced(end) || r.endsAt(end) {
		return true
	}
	if header[0]>>5 > 1 {
		return false
	}
	for inner := r.nextSync(at+1, end); inner < end; inner = r.nextSync(inner+1, end) {
		if innerEnd := r.end(inner); innerEnd > end || innerEnd > 0 && r.history.continues(r.header(inner)) {
			r.suspect = max(r.suspect, r.offset+int64(end))
			return false
		}
	}
	return true
}

// nextSync returns the first position from `from` where a frame starts, or limit if there is none before it.
func (r *Reader) nextSync(from, limit int) int {
	r.has(limit + r.lead)
	start, stop := min(from+r.options.Prefix, len(r.data)), min(limit+r.lead-1, len(r.data))
	if i := bytes.Index(r.data[start:max(start, stop)], r.sync); i >= 0 {
		return from + i
	}
	return limit
}

func (r *Reader) huntFrame() {
	const step = 4 << 10 // small, so that a pipe's next frame is not kept waiting
	limit := r.at + step
	if !r.settled {
		limit = r.at + huntStep
	}
	next := r.nextSync(r.at, limit)
	r.at, r.inStep = min(next, len(r.data)), next < limit
	r.settled = r.settled || r.inStep
}
