package xtce

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// These bound the members of aggregates, written out: in one type, and in all types and their uses.
const (
	maxTypeLeaves = 1 << 17
	maxLeaves     = 1 << 20
)

// leaf is a single value or an array of them. A type has one, unless it is an aggregate.
type leaf struct {
	suffix  string // its path within an aggregate, such as ".Position.X"
	field   datatype.Field
	size    *dynamic // if its width or its count varies
	meaning *meaning

	unread *failure // if set, why the value is passed over
	// items, if set, make it an array that cannot be written out, as its length or its elements' size varies.
	// Its field then has only a Count.
	items []leaf
}

// dataType is a parameter type.
type dataType struct {
	leaves  []leaf
	items   []leaf // an array's elements, which an entry may give other dimensions
	failure *failure
	reading bool // to meet it now is a cycle
}

// dataType reads a type once. Whatever needs a type that fails, fails too.
func (r *reader) dataType(e *element) *dataType {
	if e == nil {
		return new(dataType)
	}
	t := r.types[e]
	if t == nil {
		t = &dataType{reading: true}
		r.types[e] = t
		t.failure = r.attempt(func() { r.nested(e, func() { r.readType(r.inherit(e), t) }) })
		t.reading = false
	}
	if t.reading {
		r.mistakeOf(aCycle, e, "the type %s contains itself: break the cycle", e.attribute("name"))
		return new(dataType)
	}
	if t.failure != nil {
		r.fail(t.failure)
		return new(dataType)
	}
	return t
}

// inherit returns a type with what its baseType chain adds to it.
func (r *reader) inherit(e *element) *element {
	merged := *e
	base := e
	for depth := 0; base.attribute("baseType") != ""; depth++ {
		if depth == dictionary.MaxDepth {
			r.mistakeOf(aCycle, e, "the baseType of %s leads back to itself, or over %d deep: break the cycle",
				e.attribute("name"), dictionary.MaxDepth)
			break
		}
		base = r.resolve(typeKind, base, "baseType")
		if base == nil {
			break
		}
		merged.fillFrom(base)
	}
	return &merged
}

// fillFrom gives a copy of a type the attributes and children that it lacks. An empty UnitSet counts as lacking.
func (e *element) fillFrom(base *element) {
	// Lookups take the first match, so the type's own attributes win.
	e.attributes = slices.Concat(e.attributes, base.attributes)
	for _, inherited := range base.children {
		own := e.child(inherited.name)
		lacking := own == nil || own.name == "UnitSet" && len(own.children) == 0
		if lacking {
			others := slices.DeleteFunc(slices.Clone(e.children), func(c *element) bool { return c == own })
			e.children = append(others, inherited)
		}
	}
}

func (r *reader) readType(e *element, t *dataType) {
	switch e.name {
	case "AggregateParameterType":
		r.allowOnly(e, "MemberList")
		for _, member := range r.need(e, "MemberList").all() {
			memberType := r.dataType(r.resolve(typeKind, member, "typeRef"))
			t.leaves = r.appendLeaves(t.leaves, "."+member.attribute("name"), memberType.leaves, e)
		}
	case "ArrayParameterType":
		r.allowOnly(e, "DimensionList")
		t.items = r.dataType(r.resolve(typeKind, e, "arrayTypeRef")).leaves
		if list := e.child("DimensionList"); list != nil { // In XTCE 1.1 only the entry has one.
			t.leaves = r.array(t.items, list)
		}
	case "IntegerParameterType", "FloatParameterType", "EnumeratedParameterType", "BooleanParameterType",
		"StringParameterType", "BinaryParameterType", "AbsoluteTimeParameterType", "RelativeTimeParameterType":
		t.leaves = []leaf{r.scalar(e)}
	default:
		r.unsupported(e, "%s", e.name)
	}
}

// appendLeaves adds leaves with a prefix before their suffixes, and counts them against maxLeaves.
func (r *reader) appendLeaves(to []leaf, prefix string, leaves []leaf, at *element) []leaf {
	if len(to)+len(leaves) > maxTypeLeaves && r.failure == nil {
		r.mistake(at, "the type has over %d members in all: make it smaller", maxTypeLeaves)
	}
	if r.failure != nil || !r.spendLeaves(len(leaves), at) {
		return to
	}
	for _, l := range leaves {
		l.suffix = prefix + l.suffix
		to = append(to, l)
	}
	return to
}

// spendLeaves counts against maxLeaves, and reports whether to go on.
func (r *reader) spendLeaves(n int, at *element) bool {
	if n <= 0 {
		return true
	}
	r.leafCount += n
	if r.leafCount > maxLeaves && r.failure == nil {
		r.mistake(at, "the aggregates have over %d members in all: make them smaller", maxLeaves)
	}
	return r.leafCount <= maxLeaves
}

// array repeats a type's leaves over a DimensionList.
func (r *reader) array(items []leaf, list *element) (leaves []leaf) {
	count, varying := r.dimensions(list)
	if r.failure != nil || len(items) == 0 {
		return nil
	}
	item := items[0]
	ofAggregates := item.suffix != ""
	itemSizeVaries := slices.ContainsFunc(items, func(l leaf) bool { return l.size != nil || l.items != nil })
	switch {
	case itemSizeVaries, (ofAggregates || item.unread != nil) && varying != nil:
		if varying != nil {
			varying.slope *= float64(count)
			varying.intercept *= float64(count)
		}
		return []leaf{{field: datatype.Field{Count: count}, size: varying, items: items}}
	case ofAggregates:
		unnamed := datatype.Field{Count: count}
		for i := 0; i < count && r.failure == nil; i++ {
			leaves = r.appendLeaves(leaves, unnamed.ElementName(i), items, list)
		}
		return leaves
	case item.field.Bits == 0 || item.field.Width() > dictionary.PacketBits/count:
		r.mistake(list, "the array's elements have no size, or it is larger than a packet: correct it")
		return nil
	}
	item.field.Count = count * item.field.Elements()
	if varying != nil {
		// Each step of the dimension that varies holds all the elements of the fixed ones.
		varying.slope *= float64(item.field.Count)
		varying.intercept *= float64(item.field.Count)
		item.size = varying
	}
	return []leaf{item}
}

// dimensions returns the product of the lengths of the fixed dimensions, and the length of the one that may vary.
func (r *reader) dimensions(list *element) (count int, varying *dynamic) {
	count = 1
	for _, dimension := range list.children {
		first, varyingFirst := r.integerValue(r.need(dimension, "StartingIndex"), 0)
		last, varyingLast := r.integerValue(r.need(dimension, "EndingIndex"), -1)
		length := last - first + 1
		switch {
		case varyingFirst != nil, varyingLast != nil && varying != nil:
			r.unsupported(dimension, "a varying StartingIndex or a second varying Dimension")
		case varyingLast != nil:
			varying = varyingLast
			varying.intercept += float64(1 - first) // This turns the last index into a length.
		case length < 1 || length > dictionary.PacketBits/count:
			r.mistake(dimension, "indexes %d to %d make an array that is empty or larger than a packet: correct them",
				first, last)
		default:
			count *= length
		}
	}
	return count, varying
}
