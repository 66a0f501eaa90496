package xtce

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// container is a SequenceContainer that is being read.
type container struct {
	*dictionary.Container
	base     *container
	included bool
	failure  *failure
	reading  bool
}

// readContainers reads them all, and returns those where decoding starts.
func (r *reader) readContainers() []*dictionary.Container {
	var all []*container
	for _, e := range r.declared[containerKind] {
		r.attempt(func() { all = append(all, r.container(e)) })
	}
	for i, e := range r.declared[containerKind] {
		r.attempt(func() { r.derive(all[i], e) })
	}
	for i, c := range all {
		if c.Refused = c.failure != nil; c.Refused && !c.failure.mistake {
			r.notices.Addf(textfile.Place{File: r.path, Line: c.failure.line}, "%s is not supported, so the container %s is refused, with any that extend it",
				c.failure.feature, c.Name)
		}
		ancestor := c.base
		for depth := 0; ancestor != nil && depth < dictionary.MaxDepth; depth++ {
			ancestor = ancestor.base
		}
		if ancestor != nil {
			r.mistake(r.declared[containerKind][i], "the container %s inherits from itself, or over %d deep: break the cycle of BaseContainers", c.Name, dictionary.MaxDepth)
		}
	}
	return r.roots(all)
}

// container reads a container's own entries, once.
func (r *reader) container(e *element) *container {
	c := r.containers[e]
	if c == nil {
		c = &container{Container: &dictionary.Container{Name: e.attribute("name"), Place: r.place(e)}, reading: true}
		r.containers[e] = c
		c.failure = r.attempt(func() {
			c.Abstract = r.flag(e, "abstract", false)
			r.only(e, "EntryList", "BaseContainer", "BinaryEncoding")
			r.only(e.child("BinaryEncoding"), "SizeInBits")
			r.nested(e, func() {
				for _, entry := range e.child("EntryList").all() {
					c.Entries = append(c.Entries, r.entries(entry)...)
				}
			})
		})
		c.reading = false
	}
	if c.reading {
		r.mistake(e, "the container %s includes itself: break the cycle of ContainerRefEntries", c.Name)
	}
	r.fail(c.failure)
	return c
}

// entries reads one entry, which for an aggregate becomes several.
func (r *reader) entries(e *element) (entries []dictionary.Entry) {
	switch e.name {
	case "ParameterRefEntry", "ArrayParameterRefEntry":
		r.only(e, "LocationInContainerInBits", "DimensionList")
		for _, part := range r.parameter(r.resolve(parameterKind, e, "parameterRef"), e.child("DimensionList")).parts {
			entries = append(entries, dictionary.Entry{Parameter: part, Place: r.place(e)})
		}
	case "ContainerRefEntry":
		r.only(e, "LocationInContainerInBits")
		if target := r.resolve(containerKind, e, "containerRef"); target != nil {
			c := r.container(target)
			c.included, entries = true, []dictionary.Entry{{Include: c.Container, Place: r.place(e)}}
			if target.child("BaseContainer") != nil {
				r.notices.Addf(r.place(e), "%s has a BaseContainer, and only its own entries are included here", c.Name)
			}
		}
	default:
		r.unsupported(e, "%s", e.name)
	}
	if location := e.child("LocationInContainerInBits"); location != nil && len(entries) > 0 {
		r.locate(&entries[0], location)
	}
	return entries
}

func (r *reader) locate(entry *dictionary.Entry, e *element) {
	var varying *dynamic
	if entry.Offset, varying = r.integerValue(e, -dictionary.PacketBits); varying != nil {
		r.unsupported(e, "a DynamicValue in LocationInContainerInBits")
	}
	switch from := e.attribute("referenceLocation"); from {
	case "", "previousEntry":
	case "containerStart":
		entry.Anchor = dictionary.FromContainerStart
	default:
		r.unsupported(e, "referenceLocation=%q", from)
	}
}

// derive makes a container a child of its base.
func (r *reader) derive(c *container, e *element) {
	base := e.child("BaseContainer")
	if base == nil {
		return
	}
	c.base = r.containers[r.resolve(containerKind, base, "containerRef")]
	if criteria := base.child("RestrictionCriteria"); len(criteria.all()) > 0 {
		c.When = r.condition(criteria)
	}
	if r.failure == nil {
		c.base.Children = append(c.base.Children, c.Container)
		return
	}
	// With no criteria to know its packets by, it cannot even stand in their way.
	if c.included = true; c.failure == nil {
		c.failure = r.failure
	}
}

// roots returns the containers that others extend and that extend none. A file
// without inheritance must have just one container that no other includes.
func (r *reader) roots(all []*container) (roots []*dictionary.Container) {
	var lone []*container
	for _, c := range all {
		switch {
		case c.base != nil:
		case len(c.Children) > 0:
			roots = append(roots, c.Container)
		case !c.included && !c.Abstract:
			lone = append(lone, c)
		}
	}
	// A lone container that is refused has been reported already, and need not make the choice ambiguous.
	lone = slices.DeleteFunc(lone, func(c *container) bool { return c.Refused })
	if len(roots) == 0 && len(lone) == 1 {
		return []*dictionary.Container{lone[0].Container}
	}
	report := r.notices
	if len(roots) == 0 {
		report = r.problems
	}
	for _, c := range lone {
		report.Addf(c.Place, "nothing says which packets the container %s describes, so none is decoded by it: give it a BaseContainer with RestrictionCriteria", c.Name)
	}
	return roots
}
