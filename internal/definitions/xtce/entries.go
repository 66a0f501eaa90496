package xtce

import "github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"

// entries reads one entry of a container, which for an aggregate becomes several.
func (r *reader) entries(e *element, owner *container) (entries []dictionary.Entry) {
	r.allowOnly(e, "LocationInContainerInBits", "RepeatEntry", "IncludeCondition", "DimensionList")
	switch e.name {
	case "ParameterRefEntry", "ArrayParameterRefEntry":
		entries = r.parameterEntries(e)
	case "ContainerRefEntry":
		entries = r.containerEntry(e, owner)
	default:
		r.unsupported(e, "%s", e.name)
	}
	if len(entries) == 0 {
		return nil
	}
	condition, repeat := e.child("IncludeCondition"), e.child("RepeatEntry")
	width := fixedWidth(entries)
	if condition != nil || repeat != nil {
		entries = []dictionary.Entry{asOne(entries)}
	}
	first := &entries[0]
	if condition != nil {
		first.When = r.condition(condition)
	}
	if repeat != nil {
		first.Repeat = r.repeat(repeat)
		width = dictionary.Varies
	}
	if location := e.child("LocationInContainerInBits"); location != nil {
		r.locate(first, location, width)
		owner.fromEnd = owner.fromEnd || first.Anchor == dictionary.FromPacketEnd
	}
	return entries
}

// asOne returns an entry that stands for several.
func asOne(entries []dictionary.Entry) dictionary.Entry {
	first := entries[0]
	if len(entries) == 1 && first.Repeat == nil {
		return first
	}
	members := &dictionary.Container{Name: "an aggregate", Place: first.Place, Entries: entries}
	return dictionary.Entry{Include: members, Place: first.Place}
}

// fixedWidth returns the bits of a parameter's entries, or Varies.
func fixedWidth(entries []dictionary.Entry) (bits int) {
	for _, entry := range entries {
		if entry.Parameter == nil || entry.Parameter.Size != nil || entry.Repeat != nil {
			return dictionary.Varies
		}
		bits += entry.Parameter.Source.Bits
	}
	return bits
}

func (r *reader) parameterEntries(e *element) (entries []dictionary.Entry) {
	target := r.resolve(parameterKind, e, "parameterRef")
	var p *instance
	failed := r.attempt(func() { p = r.parameter(target, e.child("DimensionList")) })
	if failed != nil && failed.sizeless && r.goesBack(e) {
		// Files for Yamcs have an algorithm read again what the entries before it have read, up to where they end.
		r.LeaveOut(failed.omission(dictionary.OmittedField, target.attribute("name")))
		return nil
	}
	r.fail(failed)
	if !r.spendLeaves(len(p.entries)-1, e) {
		return nil
	}
	for _, entry := range p.entries {
		entry.Place = e.place()
		entries = append(entries, entry)
	}
	return entries
}

// goesBack reports whether an entry is placed, once, over those before it.
func (r *reader) goesBack(e *element) bool {
	location := e.child("LocationInContainerInBits")
	from := location.attribute("referenceLocation")
	offset, _ := r.integerValue(location, -dictionary.PacketBits)
	return offset < 0 && (from == "" || from == "previousEntry") && e.child("RepeatEntry") == nil
}

func (r *reader) containerEntry(e *element, owner *container) []dictionary.Entry {
	target := r.resolve(containerKind, e, "containerRef")
	if target == nil {
		return nil
	}
	c := r.container(target)
	c.included = true
	c.interior = c.interior || len(owner.Entries) > 0 || owner.element.child("BaseContainer") != nil
	if target.child("BaseContainer") != nil {
		r.Notices.Addf(e.place(), "%s has a BaseContainer, and only its own entries are included here", c.Name)
	}
	if c.fromEnd {
		r.unsupported(e, "an entry placed from the end of an included container")
	}
	// A container's size matters only where another includes it.
	bits, varying := r.integerValue(target.child("BinaryEncoding", "SizeInBits"), -1)
	c.Bits = max(bits, 0)
	c.Size = r.size(varying, nil)
	return []dictionary.Entry{{Include: c.Container, Place: e.place()}}
}

// repeat reads a RepeatEntry.
func (r *reader) repeat(e *element) *dictionary.Repeat {
	r.allowOnly(e, "Count", "Offset")
	count, varying := r.integerValue(r.need(e, "Count"), 0)
	gap, varyingGap := r.integerValue(e.child("Offset"), 0)
	if varyingGap != nil {
		r.unsupported(e, "an Offset that varies in RepeatEntry")
	}
	return &dictionary.Repeat{Count: count, Varying: r.size(varying, nil), Gap: gap}
}

// locate reads the LocationInContainerInBits of an entry of some width.
func (r *reader) locate(entry *dictionary.Entry, e *element, width int) {
	offset, varying := r.integerValue(e, -dictionary.PacketBits)
	switch from := e.attribute("referenceLocation"); from {
	case "", "previousEntry":
	case "containerStart":
		entry.Anchor = dictionary.FromContainerStart
	case "containerEnd": // It counts backwards, to the end of the entry.
		if varying != nil || width == dictionary.Varies || offset < 0 {
			r.unsupported(e, "a negative or varying location or size with containerEnd")
		}
		entry.Anchor = dictionary.FromPacketEnd
		offset = -offset - width
	default:
		r.unsupported(e, "referenceLocation=%q", from)
	}
	entry.Offset = offset
	entry.Shift = r.size(varying, nil)
}
