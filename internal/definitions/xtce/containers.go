package xtce

import "github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"

// container is a SequenceContainer that is being read.
type container struct {
	*dictionary.Container
	base      *container
	neverRoot bool // another includes it, or it was meant to extend another
	failure   *failure
	reading   bool // to meet it now is a cycle
}

// readContainers reads them all, and returns those where decoding starts.
func (r *reader) readContainers() []*dictionary.Container {
	// A container may come before its base, so all are read before any is linked.
	var all []*container
	for _, e := range r.declared[containerKind] {
		r.attempt(func() { all = append(all, r.container(e)) })
	}
	for i, e := range r.declared[containerKind] {
		r.attempt(func() { r.linkToBase(all[i], e) })
	}
	for i, e := range r.declared[containerKind] {
		c := all[i]
		c.Refused = c.failure != nil
		if c.Refused && !c.failure.mistake {
			r.notices.Addf(c.failure.place,
				"%s is not supported, so the container %s is refused, with any that extend it",
				c.failure.feature, c.Name)
		}
		if c.inheritsTooDeep() {
			r.mistake(e, "the container %s inherits from itself, or over %d deep: break the cycle of BaseContainers",
				c.Name, dictionary.MaxDepth)
		}
	}
	return r.roots(all)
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
		c = &container{Container: &dictionary.Container{Name: e.attribute("name"), Place: r.place(e)}, reading: true}
		r.containers[e] = c
		c.failure = r.attempt(func() {
			c.Abstract = r.flag(e, "abstract", false)
			r.allowOnly(e, "EntryList", "BaseContainer", "BinaryEncoding")
			r.allowOnly(e.child("BinaryEncoding"), "SizeInBits")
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
		r.allowOnly(e, "LocationInContainerInBits", "DimensionList")
		p := r.parameter(r.resolve(parameterKind, e, "parameterRef"), e.child("DimensionList"))
		for _, part := range p.parts {
			entries = append(entries, dictionary.Entry{Parameter: part, Place: r.place(e)})
		}
	case "ContainerRefEntry":
		r.allowOnly(e, "LocationInContainerInBits")
		if target := r.resolve(containerKind, e, "containerRef"); target != nil {
			c := r.container(target)
			c.neverRoot = true
			entries = []dictionary.Entry{{Include: c.Container, Place: r.place(e)}}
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

// locate reads a LocationInContainerInBits.
func (r *reader) locate(entry *dictionary.Entry, e *element) {
	offset, varying := r.integerValue(e, -dictionary.PacketBits)
	entry.Offset = offset
	if varying != nil {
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

// linkToBase makes a container a child of its base.
func (r *reader) linkToBase(c *container, e *element) {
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
	// A refused container usually stays among its base's children, to keep its packets from being decoded as
	// another's. With no criteria to know those packets by, this one is left out altogether.
	c.neverRoot = true
	if c.failure == nil {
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
		case c.Refused: // It has been reported already, and need not make the choice ambiguous.
		case !c.neverRoot && !c.Abstract:
			lone = append(lone, c)
		}
	}
	if len(roots) == 0 && len(lone) == 1 {
		return []*dictionary.Container{lone[0].Container}
	}
	report := r.notices
	if len(roots) == 0 {
		report = r.problems
	}
	for _, c := range lone {
		report.Addf(c.Place, "nothing says which packets the container %s describes, so none is decoded by it: "+
			"give it a BaseContainer with RestrictionCriteria", c.Name)
	}
	return roots
}
