package wire

import (
	"slices"
	"sync"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// NoFate is what a branch concludes when it had no use for a telecommand, as an extractor has none.
const NoFate = pb.Fate_FATE_UNSPECIFIED

// fateRanks orders the fates of a telecommand's branches. The last that any branch has is the fate of the whole.
var fateRanks = []pb.Fate{
	NoFate,
	pb.Fate_FATE_UNROUTED,
	pb.Fate_FATE_DROPPED,
	pb.Fate_FATE_EXPIRED,
	pb.Fate_FATE_UNKNOWN,
	pb.Fate_FATE_WRITTEN,
}

// Tracker follows one telecommand along every wire and to every port that it is given to.
//
// It is apart from Ticket, because an input is acknowledged in order, and at once if its
// peer is down, while a telecommand's fate may be open until its deadline.
// A nil Tracker follows nothing.
type Tracker struct {
	mu       sync.Mutex
	branches int
	fate     pb.Fate
	ended    func(pb.Fate) // nil once it has been called
}

// NewTracker returns a tracker with one branch, which is its maker's. It calls ended, which must not block,
// as soon as any branch is written, or else when all have concluded. If none had a use for it, it is unrouted.
func NewTracker(ended func(pb.Fate)) *Tracker {
	return &Tracker{branches: 1, fate: pb.Fate_FATE_UNROUTED, ended: ended}
}

// Branch adds a branch, which must be concluded once. It returns the tracker.
func (t *Tracker) Branch() *Tracker {
	if t != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.branches++
	}
	return t
}

// Conclude ends one branch. A fate that this release does not know counts as unknown.
func (t *Tracker) Conclude(fate pb.Fate) {
	if t == nil {
		return
	}
	if !slices.Contains(fateRanks, fate) {
		fate = pb.Fate_FATE_UNKNOWN
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.branches--
	if slices.Index(fateRanks, fate) > slices.Index(fateRanks, t.fate) {
		t.fate = fate
	}
	if t.ended != nil && (t.branches == 0 || t.fate == pb.Fate_FATE_WRITTEN) {
		t.ended(t.fate)
		t.ended = nil
	}
}
