package xtce

import (
	"cmp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// parameterKey tells apart the uses of an array that entries give their own dimensions.
type parameterKey struct{ parameter, dimensions *element }

// instance is a Parameter as the dictionary has it: one parameter for each leaf of its type.
type instance struct {
	parts    []*dictionary.Parameter
	suffixes []string // of the leaf of each part
	failure  *failure
	reading  bool // to meet it now is a cycle
}

// parameter reads a parameter once. Whatever needs one that fails, fails too.
func (r *reader) parameter(e, dimensions *element) *instance {
	if e == nil {
		return new(instance)
	}
	key := parameterKey{e, dimensions}
	p := r.parameters[key]
	if p == nil {
		p = &instance{reading: true}
		r.parameters[key] = p
		p.failure = r.attempt(func() { r.nested(e, func() { r.readParameter(key, p) }) })
		p.reading = false
	}
	if p.reading {
		r.mistake(e, "the size of %s depends on itself: refer to an earlier parameter", e.attribute("name"))
		return new(instance)
	}
	r.fail(p.failure)
	return p
}

func (r *reader) readParameter(key parameterKey, p *instance) {
	e := key.parameter
	name := e.attribute("name")
	typeElement := r.resolve(typeKind, e, "parameterTypeRef")
	t := r.dataType(typeElement)
	leaves := t.leaves
	switch {
	case r.failure != nil:
		return
	case key.dimensions != nil && t.items == nil:
		r.mistake(key.dimensions, "%s is not an array: remove the DimensionList", name)
	case key.dimensions != nil:
		leaves = r.array(t.items, key.dimensions)
	case leaves == nil && t.items != nil:
		r.mistake(e, "the array %s has no dimensions: give its type or its entry a DimensionList", name)
	}
	if r.parametersNamed[name] > 1 {
		name = e.system.path + name
	}
	if len(leaves) > 1 {
		leaves = r.appendLeaves(nil, "", leaves, e) // Each use of an aggregate counts against the limit.
	}
	for _, l := range leaves {
		part := &dictionary.Parameter{
			Name:        name + l.suffix,
			Description: cmp.Or(e.description(), typeElement.description()),
			Place:       r.place(e),
			Source:      datatype.Record(typeElement.attribute("name"), l.field),
			PacketTime:  r.timed,
		}
		if l.size != nil {
			part.Size = r.size(l.size, p)
		}
		p.parts = append(p.parts, part)
		p.suffixes = append(p.suffixes, l.suffix)
	}
}

// size resolves a dynamic size, which within an aggregate may name an earlier member.
func (r *reader) size(d *dynamic, within *instance) *dictionary.Size {
	size := &dictionary.Size{Slope: d.slope, Intercept: d.intercept}
	if d.reference == nil {
		return size
	}
	for i, suffix := range within.suffixes {
		if strings.HasSuffix(suffix, "."+d.reference.attribute("parameterRef")) {
			size.Parameter = within.parts[i]
			size.Calibrated = r.flag(d.reference, "useCalibratedValue", true)
		}
	}
	if size.Parameter == nil {
		size.Operand = r.operand(d.reference)
	}
	if size.Parameter != nil && !size.Parameter.Source.Fields[0].Kind.Numeric() {
		r.mistake(d.reference, "%s is not a number, so it cannot give a size: refer to another parameter",
			size.Parameter.Name)
	}
	return size
}

// operand reads a reference to a parameter's value, or to an aggregate's member as Name.Member.
func (r *reader) operand(e *element) dictionary.Operand {
	if e == nil {
		return dictionary.Operand{}
	}
	if r.wholeOr(e, "instance", 0, -dictionary.PacketBits, dictionary.PacketBits) != 0 {
		r.unsupported(e, "instance=%q, a value from another packet,", e.attribute("instance"))
	}
	target, member := r.memberOf(e)
	p := r.parameter(target, nil)
	i := slices.Index(p.suffixes, member)
	if i < 0 {
		if r.failure == nil {
			r.mistake(e, "parameterRef=%q is not a single value: name one member of the aggregate, as Name.Member",
				e.attribute("parameterRef"))
		}
		return dictionary.Operand{}
	}
	part := p.parts[i]
	calibrated := r.flag(e, "useCalibratedValue", true)
	if calibrated && isUnsupported(part.Source.Fields[0].Calibration) {
		r.unsupported(e, "the use of the calibrated value of %s", part.Name)
	}
	return dictionary.Operand{Parameter: part, Calibrated: calibrated}
}

// memberOf splits a reference such as Unit/Pair.X into a parameter and a leaf's suffix. A slash may lead to a space
// system or to a member, so the parameter is the longest start of the reference that names one.
func (r *reader) memberOf(e *element) (parameter *element, member string) {
	reference := e.attribute("parameterRef")
	end := len(reference)
	for tries := 0; end > 0 && tries < dictionary.MaxDepth; tries++ {
		if found := e.system.find(parameterKind, reference[:end]); found != nil {
			return found, strings.ReplaceAll(reference[end:], "/", ".")
		}
		end = strings.LastIndexAny(reference[:end], "./[")
	}
	return r.resolve(parameterKind, e, "parameterRef"), ""
}
