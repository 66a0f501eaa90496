package xtce

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// roots returns the containers that others extend and that extend none.
//
// A container that stands alone says nothing of which packets it describes, and often describes no space packet.
// It is taken for all packets only if it is all that its file offers, and the files do not form one whole.
// Beside another file's tree of containers, it must also show that it is a space packet.
func (r *reader) roots() (roots []*dictionary.Container) {
	onlyFiles := !slices.ContainsFunc(r.files, func(f *file) bool { return f.linked })
	offered := map[*file]int{}
	hasTrees := false
	var candidates, orphans []*container
	for _, e := range r.declared[containerKind] {
		switch c := r.containers[e]; {
		case c.orphan:
			orphans = append(orphans, c)
		case c.base != nil:
		case c.interior:
			r.leaveOutHeirsOfPart(c)
		case len(c.Children) > 0, !c.Refused && !c.included && !c.Abstract:
			candidates = append(candidates, c)
			offered[e.file]++
			hasTrees = hasTrees || len(c.Children) > 0
		}
	}
	for _, c := range candidates {
		alone := onlyFiles && offered[c.element.file] == 1
		if len(c.Children) > 0 || alone && (!hasTrees || c.listsAPID()) {
			roots = append(roots, c.Container)
			continue
		}
		c.failure = &failure{
			cause:  "nothing says which packets the container describes",
			detail: "give it a BaseContainer with RestrictionCriteria",
			place:  c.Place,
		}
	}
	if len(roots) == 1 && len(roots[0].Children) > 0 {
		adopt(roots[0], orphans)
	}
	return roots
}

// listsAPID reports whether one of the container's own entries is as wide as an APID.
func (c *container) listsAPID() bool {
	const apidBits = 11
	return slices.ContainsFunc(c.Entries, func(e dictionary.Entry) bool {
		return e.Parameter != nil && e.Parameter.Source.Bits == apidBits
	})
}

// leaveOutHeirsOfPart is for a container that lies within packets. As a root, it would be read from their start.
func (r *reader) leaveOutHeirsOfPart(c *container) {
	for _, heir := range c.Children {
		if heir.Refused {
			continue
		}
		heir.Refused = true
		r.LeaveOut(heir.Omitted(dictionary.Omission{
			Cause:  "an heir of an included container is not supported",
			Detail: "where " + c.Name + " is included, only its own entries are read",
			Place:  heir.Place,
		}))
	}
}

// adopt puts containers whose base is missing under the only root, where their criteria may tell their packets.
func adopt(root *dictionary.Container, orphans []*container) {
	for _, c := range orphans {
		if c.When != nil {
			c.When = &dictionary.Condition{All: []*dictionary.Condition{c.When, {Unknown: true}}}
			root.Children = append(root.Children, c.Container)
		}
	}
}

// reportContainers names the containers, and reports those that are left out. The compiler reports the sound heirs
// of those that a root leads to.
func (r *reader) reportContainers(roots []*dictionary.Container) {
	reached := map[*dictionary.Container]bool{}
	for open := slices.Clone(roots); len(open) > 0; open = open[1:] {
		reached[open[0]] = true
		open = append(open, open[0].Children...)
	}
	names := r.newNamer(containerKind)
	for _, e := range r.declared[containerKind] {
		r.containers[e].Name = names.nameOf(e)
	}
	for _, e := range r.declared[containerKind] {
		c := r.containers[e]
		onlyPart := c.included && c.base == nil
		switch {
		case c.failure != nil && onlyPart:
			r.LeaveOut(c.failure.omission(dictionary.OmittedOther, "the included container "+c.Name))
		case c.failure != nil:
			r.LeaveOut(c.Omitted(c.failure.omission(dictionary.OmittedPacket, c.Name)))
		case c.base != nil && !c.Abstract && !c.Refused && !reached[c.Container]:
			r.LeaveOut(c.HeirOmitted(c.base.Name))
		}
	}
}
