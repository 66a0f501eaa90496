package xtce

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// maxLeaves bounds the members of aggregates, written out.
const maxLeaves = 1 << 17

// leaf is a single value or an array of them. A type has one, unless it is an aggregate.
type leaf struct {
	suffix string // its path within an aggregate, such as ".Position.X"
	field  datatype.Field
	size   *dynamic // if its width or its count varies
}

// dataType is a parameter type.
type dataType struct {
	leaves  []leaf
	items   []leaf // an array's elements, which an entry may give other dimensions
	failure *failure
	reading bool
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
		r.mistake(e, "the type %s contains itself: break the cycle", e.attribute("name"))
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
	for base, depth := e, 0; base.attribute("baseType") != ""; depth++ {
		if depth == dictionary.MaxDepth {
			r.mistake(e, "the baseType of %s leads back to itself, or over %d deep: break the cycle", e.attribute("name"), dictionary.MaxDepth)
			break
		}
		if base = r.resolve(typeKind, base, "baseType"); base == nil {
			break
		}
		// Lookups take the first match, so the derived type's own parts win.
		merged.attributes = slices.Concat(merged.attributes, base.attributes)
		for _, c := range base.children {
			if own := merged.child(c.name); own == nil || c.name == "UnitSet" && len(own.children) == 0 {
				merged.children = append(slices.DeleteFunc(slices.Clone(merged.children), func(c *element) bool { return c == own }), c)
			}
		}
	}
	return &merged
}

func (r *reader) readType(e *element, t *dataType) {
	switch e.name {
	case "AggregateParameterType":
		r.only(e, "MemberList")
		for _, member := range r.need(e, "MemberList").all() {
			t.leaves = r.appendLeaves(t.leaves, "."+member.attribute("name"), r.dataType(r.resolve(typeKind, member, "typeRef")).leaves, e)
		}
	case "ArrayParameterType":
		r.only(e, "DimensionList")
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

func (r *reader) appendLeaves(to []leaf, prefix string, leaves []leaf, at *element) []leaf {
	if r.leaves += len(leaves); r.leaves > maxLeaves {
		r.mistake(at, "the aggregates have over %d members in all: make them smaller", maxLeaves)
		return to
	}
	for _, l := range leaves {
		l.suffix = prefix + l.suffix
		to = append(to, l)
	}
	return to
}

// array repeats a type's leaves over a DimensionList, of which one dimension may vary.
func (r *reader) array(items []leaf, list *element) (leaves []leaf) {
	count := 1
	var size *dynamic
	for _, dimension := range list.children {
		first, varyingFirst := r.integerValue(r.need(dimension, "StartingIndex"), 0)
		last, varying := r.integerValue(r.need(dimension, "EndingIndex"), -1)
		switch {
		case varyingFirst != nil || varying != nil && size != nil:
			r.unsupported(dimension, "a Dimension whose start varies, or a second that varies,")
		case varying != nil:
			size = varying
			size.intercept += float64(1 - first)
		case last < first || last-first+1 > dictionary.PacketBits/count:
			r.mistake(dimension, "indexes %d to %d make an array that is empty or larger than a packet: correct them", first, last)
		default:
			count *= last - first + 1
		}
	}
	switch {
	case r.failure != nil || len(items) == 0:
		return nil
	case slices.ContainsFunc(items, func(l leaf) bool { return l.size != nil }), size != nil && items[0].suffix != "":
		r.unsupported(list, "an array of elements whose size varies, or of a varying number of aggregates,")
	case items[0].suffix != "":
		for i := 0; i < count && r.failure == nil; i++ {
			leaves = r.appendLeaves(leaves, (&datatype.Field{Count: count}).ElementName(i), items, list)
		}
	case items[0].field.Bits == 0 || items[0].field.Width() > dictionary.PacketBits/count:
		r.mistake(list, "the array's elements have no size, or it is larger than a packet: correct it")
	default:
		l := items[0]
		if l.field.Count, l.size = count*l.field.Elements(), size; size != nil {
			size.slope, size.intercept = size.slope*float64(l.field.Count), size.intercept*float64(l.field.Count)
		}
		leaves = []leaf{l}
	}
	return leaves
}

// encodingOf returns a type's data encoding, or nil.
func encodingOf(e *element) *element {
	for _, c := range e.all() {
		if strings.HasSuffix(c.name, "DataEncoding") {
			return c
		}
		if c.name == "Encoding" {
			return encodingOf(c)
		}
	}
	return nil
}

func (r *reader) scalar(e *element) leaf {
	encoding := encodingOf(e)
	if encoding == nil {
		r.unsupported(e, "%s %s, with no data encoding,", e.name, e.attribute("name"))
		return leaf{}
	}
	r.only(e, "IntegerDataEncoding", "FloatDataEncoding", "StringDataEncoding", "BinaryDataEncoding", "Encoding", "UnitSet",
		"EnumerationList", "ValidRange", "DefaultAlarm", "ContextAlarmList", "BinaryContextAlarmList", "SizeRangeInCharacters")
	l := r.encoding(encoding)
	f := &l.field
	f.Name, f.Unit = "Value", unitOf(e.child("UnitSet"))
	if textual := e.name == "StringParameterType" || e.name == "BinaryParameterType"; !f.Kind.Numeric() && !textual && encoding.name == "StringDataEncoding" {
		r.unsupported(encoding, "StringDataEncoding in a %s", e.name)
	}
	if r.failure != nil || !f.Kind.Numeric() {
		return l
	}
	switch e.name {
	case "EnumeratedParameterType":
		f.Literals, f.Calibration = r.literals(r.need(e, "EnumerationList")), nil
	case "BooleanParameterType":
		boolean(f, e)
	default:
		r.timeScale(f, e.child("Encoding"))
		r.validRange(f, e)
	}
	r.alarms(f, e)
	return l
}

func unitOf(set *element) string {
	var units []string
	for _, unit := range set.all() {
		if form := unit.attribute("form"); unit.text == "" || form != "" && form != "calibrated" {
			continue
		}
		text := unit.text
		if power := strings.TrimSuffix(unit.attribute("power"), ".0"); power != "" && power != "1" {
			text += "^" + power
		}
		if factor := strings.TrimSuffix(unit.attribute("factor"), ".0"); factor != "" && factor != "1" {
			text = factor + "*" + text
		}
		units = append(units, text)
	}
	return strings.Join(units, " ")
}
