package dictionary

import (
	"cmp"
	"slices"
)

// A packet usually meets the criteria of one child at each level, and is read once on the way down. If it meets
// those of several, each is followed to its end, as it may lead nowhere: an abstract container with no criteria
// often only groups others. The packet is then read again along the path of the first that led to a definition.

// search is what the walk down one root has come upon.
type search struct {
	winner   *Shape // the first definition that the packet has
	unloaded *Shape // a refused one whose criteria it meets
	doubted  *Shape // a refused one whose criteria it may meet
	cut      *Shape // where the packet ended before the field that would choose the next

	matches []*Shape // a stack of the children that are still to be followed, for each level
}

// choose reads a packet as the definition below a root that it has.
// If it finds none, it returns the refused one that the packet belongs to, or may belong to, if there is one.
func (r *Row) choose(root *Shape) (unloaded *Shape, found bool) {
	if root.refused {
		return root, false
	}
	fork := r.descend(root)
	if fork.children == nil && fork.defined {
		return nil, true
	}
	s := &r.search
	*s = search{matches: s.matches}
	r.explore(fork)
	if s.unloaded != nil || s.winner == nil && s.doubted != nil {
		return cmp.Or(s.unloaded, s.doubted), false
	}
	end := s.winner
	if end == nil {
		end = s.cut // Such a packet is short, not unknown.
	}
	if end == nil {
		return nil, false
	}
	rival := r.Rival
	if r.Shape != end {
		r.start(r.Packet)
		r.readPath(end)
	}
	if rival == nil {
		rival = s.doubted
	}
	r.Rival = rival
	return nil, true
}

// descend reads the shapes from a root down for as long as the packet meets the criteria of just one child, and
// returns the last.
func (r *Row) descend(s *Shape) *Shape {
	r.read(s)
	for s.children != nil {
		matches := s.children.appendMatches(r.search.matches, r)
		r.search.matches = matches[:0]
		if len(matches) != 1 || matches[0].refused || matches[0].when == nil {
			break
		}
		s = matches[0]
		r.read(s)
	}
	return s
}

// walk reads a shape and follows its children. It reports whether the packet ends there or below.
func (r *Row) walk(s *Shape) bool {
	switch {
	case s.doubtful, s.refused && s.fallback:
		r.search.doubted = cmp.Or(r.search.doubted, s)
		return true
	case s.refused:
		r.search.unloaded = cmp.Or(r.search.unloaded, s)
		return true
	}
	r.read(s)
	return r.explore(s)
}

// explore is walk for a shape that has been read.
func (r *Row) explore(s *Shape) bool {
	if s.children != nil {
		if ended, claimed := r.walkChildren(s); ended || claimed {
			return ended
		}
	}
	switch {
	case !s.defined:
		if r.Short && s.parent != nil && r.search.cut == nil {
			r.search.cut = s
		}
	case r.search.winner == nil:
		r.search.winner = s
	case r.Rival == nil:
		r.Rival = s
	}
	return s.defined
}

// walkChildren also reports whether the packet met the criteria of a child, which makes it no packet of the parent's.
func (r *Row) walkChildren(parent *Shape) (ended, claimed bool) {
	first := len(r.search.matches)
	r.search.matches = parent.children.appendMatches(r.search.matches, r)
	end := len(r.search.matches)
	if end-first > 1 {
		slices.SortFunc(r.search.matches[first:], byRank)
	}
	before := r.progress()
	family := "" // of the first child that the packet ends in
	for i := first; i < end; i++ {
		child := r.search.matches[i]
		outranked := ended && parent.ordered && (child.family == family || child.refused)
		if outranked || (ended || claimed) && child.fallback {
			continue
		}
		r.backUp(parent, before)
		if r.walk(child) && !ended {
			ended = true
			family = child.family
		}
		claimed = claimed || child.when != nil
	}
	if !ended {
		r.backUp(parent, before)
	}
	r.search.matches = r.search.matches[:first]
	return ended, claimed
}

// progress is what reading a child changes in a row, apart from the child's own cells.
type progress struct {
	faulty, short, omits bool
	cursor               cursor
}

func (r *Row) progress() progress { return progress{r.Faulty, r.Short, r.Omits, r.cursor} }

// backUp undoes the reading of a shape's descendants.
func (r *Row) backUp(s *Shape, to progress) {
	if r.Shape == s {
		return
	}
	clear(r.states[len(s.Cells):len(r.Shape.Cells)])
	r.Shape = s
	r.Faulty = to.faulty
	r.Short = to.short
	r.Omits = to.omits
	r.cursor = to.cursor
}

// readPath reads a shape and all that it inherits.
func (r *Row) readPath(s *Shape) {
	if s.parent != nil {
		r.readPath(s.parent)
	}
	r.read(s)
}
