package xtce

import (
	"cmp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// container is a SequenceContainer that is being read.
type container struct {
	*dictionary.Container
	element  *element
	base     *container
	included bool // by another
	interior bool // another includes it behind the start of a packet
	orphan   bool // its BaseContainer names nothing
	fromEnd  bool // it has an entry that is placed from its end
	failure  *failure
	reading  bool // to meet it now is a cycle
}

// readContainers reads them all, and links each to its base.
func (r *reader) readContainers() {
	// A container may come before its base, so all are read before any is linked.
	for _, e := range r.declared[containerKind] {
		r.attempt(func() { r.container(e) })
	}
	// The order of children decides the ids of products, so it must not depend on the order of the files.
	byFile := slices.Clone(r.declared[containerKind])
	slices.SortStableFunc(byFile, func(a, b *element) int {
		return cmp.Or(cmp.Compare(a.file.name, b.file.name), cmp.Compare(a.file.path, b.file.path))
	})
	for _, e := range byFile {
		c := r.containers[e]
		failed := r.attempt(func() { r.linkToBase(c) })
		if c.orphan || c.failure == nil {
			c.failure = failed
		}
	}
	for _, e := range byFile {
		c := r.containers[e]
		if c.inheritsTooDeep() {
			c.failure = r.attempt(func() {
				r.mistakeOf(aCycle, e,
					"the container %s inherits from itself, or over %d deep: break the cycle of BaseContainers",
					c.Name, dictionary.MaxDepth)
			})
		}
		c.Refused = c.failure != nil
	}
}

func (c *container) inheritsTooDeep() bool {
	ancestor := c.base
	for depth := 0; ancestor != nil && depth < dictionary.MaxDepth; depth++ {
		ancestor = ancestor.base
	}
	return ancestor != nil
}

// container reads a container's own entries, once.
func (r *reader) container(e *element) *container {
	c := r.containers[e]
	if c == nil {
		named := &dictionary.Container{Name: e.attribute("name"), Place: e.place()}
		c = &container{Container: named, element: e, reading: true}
		r.containers[e] = c
		c.failure = r.attempt(func() {
			c.Abstract = r.flag(e, "abstract", false)
			r.allowOnly(e, "EntryList", "BaseContainer", "BinaryEncoding")
			r.allowOnly(e.child("BinaryEncoding"), "SizeInBits", "ErrorDetectCorrect")
			r.noteUnchecked(e.child("BinaryEncoding"))
			r.nested(e, func() {
				for _, entry := range e.child("EntryList").all() {
					c.Entries = append(c.Entries, r.entries(entry, c)...)
				}
			})
		})
		c.reading = false
	}
	if c.reading {
		r.mistakeOf(aCycle, e, "the container %s includes itself: break the cycle of ContainerRefEntries", c.Name)
	}
	r.fail(c.failure)
	return c
}

// linkToBase makes a container a child of its base. One that is refused stays a child, with what could be read of
// its criteria, to keep its packets from being decoded as another's.
func (r *reader) linkToBase(c *container) {
	base := c.element.child("BaseContainer")
	if base == nil {
		return
	}
	c.base = r.containers[r.resolve(containerKind, base, "containerRef")]
	if criteria := base.child("RestrictionCriteria"); len(criteria.all()) > 0 {
		c.When = r.condition(criteria)
	}
	if c.base == nil {
		c.orphan = true
		return
	}
	c.base.Children = append(c.base.Children, c.Container)
}
