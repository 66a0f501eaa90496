package dictionary

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// draft is the shape in hand, and what has gone wrong with it.
type draft struct {
	shape     *Shape
	container *Container
	cells     int // of MaxShapeCells
	faults    []Omission
	missing   []*Parameter // the operands that it does not hold
	stopped   bool         // nothing more of it is worth compiling

	// While a Context is compiled, its operands may lie anywhere in the packet, and these are set.
	owner       *Slot
	slotsOf     map[*Parameter][]int
	calibrating bool
}

// fault records why the shape in hand cannot be used. cause is the same for all faults of a kind.
func (c *compiler) fault(at textfile.Place, cause, format string, args ...any) {
	c.faults = append(c.faults, Omission{Cause: cause, Detail: fmt.Sprintf(format, args...), Place: at})
}

// spend counts some cells against the limits, checks a depth against MaxDepth, and reports whether to go on.
//
// A small file can describe a vast packet: 50 containers that each include the next one twice make 2^50 entries.
// So a container costs one even if it is empty, and a limit that is passed ends the work that it bounds.
func (c *compiler) spend(cells, depth int) bool {
	if c.gaveUp || c.stopped {
		return false
	}
	c.spent += cells
	c.cells += cells
	at, name := c.container.Place, c.container.Name
	switch {
	case depth > MaxDepth:
		c.fault(at, "containers nested too deep", "container %s is nested over %d deep: flatten it", name, MaxDepth)
		c.stopped = true
	case c.cells > MaxShapeCells:
		c.fault(at, "too many fields", "%s has over %d fields in all: make it smaller", name, MaxShapeCells)
		c.stopped = true
	case c.spent > MaxCells:
		c.problems.Addf(at, "with %s, the packets have over %d fields in all: split the definitions", name, MaxCells)
		c.gaveUp = true
	}
	return !c.gaveUp && !c.stopped
}

// refuse reports the faults of the shape in hand, and leaves it only its criterion, which keeps its packets from
// being decoded as its parent's or a sibling's.
func (c *compiler) refuse(s *Shape, container *Container) {
	s.refused = true
	s.Slots = nil
	s.Cells = nil
	s.Products = nil
	known, unknown := 0, 0
	if s.when != nil {
		known, unknown = s.when.comparisons()
	}
	s.doubtful = unknown > 0
	// With nothing to know its packets by, it would cast doubt on those of all its siblings.
	s.fallback = s.fallback || known == 0 && !s.parent.ordered

	if c.root.LeaveOut == nil {
		for _, fault := range c.faults {
			c.problems.Addf(fault.Place, "%s", fault.Detail)
		}
		return
	}
	if len(c.faults) > 0 && !container.Refused {
		c.root.LeaveOut(container.Omitted(c.faults[0]))
	}
	c.leaveOutHeirs(container, container.Name, 0)
}

// leaveOutHeirs reports the descendants of a refused container, but for those that their reader has reported.
func (c *compiler) leaveOutHeirs(container *Container, refused string, depth int) {
	if depth == MaxDepth {
		return
	}
	for _, child := range container.Children {
		if !child.Refused && !child.Abstract {
			c.root.LeaveOut(child.HeirOmitted(refused))
		}
		c.leaveOutHeirs(child, refused, depth+1)
	}
}

// HeirOmitted reports that the container is left out because an ancestor is.
func (c *Container) HeirOmitted(ancestor string) Omission {
	const cause = "a base container that is left out"
	return c.Omitted(Omission{Cause: cause, Detail: "it extends " + ancestor, Place: c.Place})
}

// Omitted completes the report that the container is left out. One that is abstract does not count as a packet.
func (c *Container) Omitted(why Omission) Omission {
	why.Kind = OmittedPacket
	why.Name = c.Name
	if c.Abstract {
		why.Kind = OmittedOther
		why.Name = "the abstract container " + c.Name
	}
	return why
}
