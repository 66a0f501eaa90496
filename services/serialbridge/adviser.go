package serialbridge

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/diagnose"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
)

const (
	// sampleBytes is enough of a link's latest bytes to hold several long packets or transfer frames.
	sampleBytes = 64 << 10
	// shortSampleBytes is tried too on a link that has had no frame, as the long
	// sample may begin with a boot loader's text.
	shortSampleBytes = 4 << 10
)

// evidence keeps a link's latest bytes, to be diagnosed if they give too few frames.
type evidence struct {
	latest      []byte
	total       framing.Counts
	atLastFrame framing.Counts
}

// add takes the bytes of one read, and what the deframer counted in them.
func (e *evidence) add(b []byte, counted framing.Counts) {
	b = b[max(len(b)-sampleBytes, 0):]
	if len(e.latest)+len(b) > 2*sampleBytes {
		e.latest = slices.Delete(e.latest, 0, len(e.latest)-sampleBytes)
	}
	e.latest = append(e.latest, b...)
	e.total = e.total.Plus(counted)
	if counted.Frames > 0 {
		e.atLastFrame = e.total
	}
}

// snapshot returns a copy that can be diagnosed while the link goes on.
func (e *evidence) snapshot() evidence {
	copied := *e
	copied.latest = slices.Clone(lastOf(e.latest, sampleBytes))
	return copied
}

func lastOf(b []byte, n int) []byte { return b[max(len(b)-n, 0):] }

// worthDiagnosing reports whether what a link has lately counted is more than a little noise.
// The wrong framing can give frames too, which are then wrong.
func worthDiagnosing(lately framing.Counts) bool {
	refused := lately.BadCRC + lately.Oversize + lately.Malformed
	return refused > 0 || lately.Discarded > 0 && (lately.Frames == 0 || 20*lately.Discarded > lately.Bytes)
}

// hint says what to try, or is "" if frames come and nothing would do better.
func (e *evidence) hint(format framing.Format, framesCome bool) string {
	advice := diagnose.Advise(e.latest, format)
	if advice == "" && e.total.Frames == 0 && len(e.latest) > shortSampleBytes {
		advice = diagnose.Advise(lastOf(e.latest, shortSampleBytes), format)
	}
	sinceFrame := e.total.Minus(e.atLastFrame)
	if advice != "" || framesCome || sinceFrame.Bytes == 0 {
		return advice
	}
	return diagnose.Guess(lastOf(e.latest, int(min(sinceFrame.Bytes, sampleBytes))), format, sinceFrame)
}
