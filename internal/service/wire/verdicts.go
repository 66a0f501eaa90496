package wire

import (
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// A tracked telecommand travels in a batch of its own, which asks for a verdict. The
// receiver tracks it in turn, and gives its fate in whichever Ack comes next.

const (
	// verdictGrace is how long after a telecommand's deadline its verdict may come. Then its fate is unknown.
	verdictGrace = 2 * time.Second
	// verdictsPerAck keeps an Ack well under BatchBytes.
	verdictsPerAck = 1024
)

// awaitedVerdicts is a sender's tracked batches that have been sent and have no fate yet, by sequence number.
type awaitedVerdicts map[uint64]*batch

// conclude gives a batch its fate, if it is tracked and has none.
func (a awaitedVerdicts) conclude(b *batch, fate pb.Fate) {
	b.tracker.Conclude(fate)
	b.tracker = nil
	delete(a, b.sequence)
}

func (a awaitedVerdicts) take(verdicts []*pb.Verdict) {
	for _, verdict := range verdicts {
		if b := a[verdict.GetSequence()]; b != nil {
			fate := verdict.GetFate()
			if fate == NoFate {
				fate = pb.Fate_FATE_UNKNOWN
			}
			a.conclude(b, fate)
		}
	}
}

// giveUpIf stops waiting for the verdicts of the batches that the peer may have taken, and that match.
func (a awaitedVerdicts) giveUpIf(matches func(*batch) bool) {
	for _, b := range a {
		if b.reached && matches(b) {
			a.conclude(b, pb.Fate_FATE_UNKNOWN)
		}
	}
}

func (a awaitedVerdicts) giveUpAll() { a.giveUpIf(func(*batch) bool { return true }) }

func (a awaitedVerdicts) giveUpOverdue(now time.Time) {
	a.giveUpIf(func(b *batch) bool { return timing.Left(b.deadline, now) < -verdictGrace })
}

// givenVerdicts is a session's latest verdicts. Each stream sends them all, since the one before it may have broken.
type givenVerdicts struct {
	latest    []*pb.Verdict
	forgotten int // how many came before those
}

func (g *givenVerdicts) add(verdict *pb.Verdict) {
	if len(g.latest) == maxInFlight {
		g.latest = g.latest[1:]
		g.forgotten++
	}
	g.latest = append(g.latest, verdict)
}

// after returns the next verdicts for a stream that has sent some, its new total, and whether there are more.
func (g *givenVerdicts) after(sent int) (next []*pb.Verdict, total int, more bool) {
	start := max(sent-g.forgotten, 0)
	end := min(start+verdictsPerAck, len(g.latest))
	return g.latest[start:end:end], g.forgotten + end, end < len(g.latest)
}
