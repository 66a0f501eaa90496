package byapid

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

const (
	countRange = int(packed.MaxSequenceCount) + 1
	// lateWithin is how many counts behind the newest a missing packet is still waited for.
	lateWithin = 256
	// wrapWithin is the longest jump to a count of 0 or 1 that is taken for a loss across the count's wrap.
	wrapWithin = 1024
)

// Sequence is what the sequence counts of some packets show.
type Sequence struct {
	Gaps, Missing uint64 // jumps ahead, and the counts in them that have not come since
	Repeats       uint64 // packets with the same count as the one before
	Restarts      uint64 // times that the count started again, as at a reboot
	Reordered     uint64 // packets that came after a later one
}

// series follows one run of sequence counts.
//
// A jump of over half the count's range is a step back, and no loss. If that count was missing, the
// packet is late: 102 104 103 105. Otherwise the count has restarted: 519 520 0 1. Unless
// the next packet goes on from before the step, and then it was one stray packet: 519 520 7 521.
type series struct {
	begun   bool
	newest  packed.SequenceCount
	last    packed.SequenceCount
	missing [lateWithin]bool // by count, of those just behind newest

	justRestarted bool
	beforeRestart packed.SequenceCount
}

func stepsBetween(from, to packed.SequenceCount) int {
	return int((to - from) & packed.MaxSequenceCount)
}

func (s *series) follow(count packed.SequenceCount, figures *Sequence) {
	step := stepsBetween(s.newest, count)
	strayed := s.justRestarted && step != 1 && stepsBetween(s.beforeRestart, count) == 1
	s.justRestarted = false
	switch {
	case !s.begun:
		s.begun = true
		s.newest = count
	case step == 1:
		s.advance(count, figures)
	case strayed:
		figures.Restarts--
		figures.Reordered++
		s.newest = count
	case step == 0 || count == s.last:
		figures.Repeats++
	case countRange-step < lateWithin && s.missing[count%lateWithin]:
		s.fill(count, figures)
	case step > countRange/2 || count <= 1 && step > wrapWithin:
		figures.Restarts++
		*s = series{begun: true, newest: count, justRestarted: true, beforeRestart: s.newest}
	default:
		s.advance(count, figures)
	}
	s.last = count
}

// advance moves ahead to a count, and marks those that it passes as missing.
func (s *series) advance(count packed.SequenceCount, figures *Sequence) {
	skipped := stepsBetween(s.newest, count) - 1
	if skipped > 0 {
		figures.Gaps++
		figures.Missing += uint64(skipped)
	}
	for back := range min(skipped, lateWithin) {
		s.missing[(count-1-packed.SequenceCount(back))%lateWithin] = true
	}
	s.missing[count%lateWithin] = false
	s.newest = count
}

// fill takes a late packet, which closes its gap, shortens it or splits it in two.
func (s *series) fill(count packed.SequenceCount, figures *Sequence) {
	s.missing[count%lateWithin] = false
	figures.Missing--
	figures.Reordered++
	before, after := s.missing[(count-1)%lateWithin], s.missing[(count+1)%lateWithin]
	switch {
	case before && after:
		figures.Gaps++
	case !before && !after && figures.Gaps > 0:
		figures.Gaps--
	}
}
