package xtce

import (
	"cmp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// parameterKey tells apart the uses of an array that entries give their own dimensions.
type parameterKey struct{ parameter, dimensions *element }

// instance is a Parameter as the model has it: one parameter for each leaf of its type.
type instance struct {
	parts    []*dictionary.Parameter
	suffixes []string
	failure  *failure
	reading  bool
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
	e, name := key.parameter, key.parameter.attribute("name")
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
	if r.namesakes[name] > 1 {
		name = e.system.path + name
	}
	if len(leaves) > 1 {
		leaves = r.appendLeaves(nil, "", leaves, e)
	}
	for _, l := range leaves {
		part := &dictionary.Parameter{Name: name + l.suffix, Description: cmp.Or(e.description(), typeElement.description()), Place: r.place(e),
			Source: datatype.Record(typeElement.attribute("name"), l.field), PacketTime: r.timed}
		if l.size != nil {
			part.Size = r.size(l.size, p)
		}
		p.parts, p.suffixes = append(p.parts, part), append(p.suffixes, l.suffix)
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
			size.Operand = dictionary.Operand{Parameter: within.parts[i], Calibrated: r.flag(d.reference, "useCalibratedValue", true)}
		}
	}
	if size.Parameter == nil {
		size.Operand = r.operand(d.reference)
	}
	if size.Parameter != nil && !size.Parameter.Source.Fields[0].Kind.Numeric() {
		r.mistake(d.reference, "%s is not a number, so it cannot give a size: refer to another parameter", size.Parameter.Name)
	}
	return size
}

// operand reads a reference to a parameter's value, or to an aggregate's member as Name.Member.
func (r *reader) operand(e *element) dictionary.Operand {
	if e == nil {
		return dictionary.Operand{}
	}
	if r.count(e, "instance", 0, -dictionary.PacketBits, dictionary.PacketBits) != 0 {
		r.unsupported(e, "instance=%q, a value from another packet,", e.attribute("instance"))
	}
	target, member := r.memberOf(e)
	p := r.parameter(target, nil)
	for i, suffix := range p.suffixes {
		if suffix != member {
			continue
		}
		operand := dictionary.Operand{Parameter: p.parts[i], Calibrated: r.flag(e, "useCalibratedValue", true)}
		if c := p.parts[i].Source.Fields[0].Calibration; operand.Calibrated && c != nil && c.Polynomial == nil && c.Spline == nil {
			r.unsupported(e, "the use of the calibrated value of %s", p.parts[i].Name)
		}
		return operand
	}
	if r.failure == nil {
		r.mistake(e, "parameterRef=%q is not a single value: name one member of the aggregate, as Name.Member", e.attribute("parameterRef"))
	}
	return dictionary.Operand{}
}

func (r *reader) memberOf(e *element) (parameter *element, member string) {
	reference := e.attribute("parameterRef")
	for end, tries := len(reference), 0; end > 0 && tries < dictionary.MaxDepth; end, tries = strings.LastIndexAny(reference[:end], "./["), tries+1 {
		if parameter = e.system.find(parameterKind, reference[:end]); parameter != nil {
			return parameter, strings.ReplaceAll(reference[end:], "/", ".")
		}
	}
	return r.resolve(parameterKind, e, "parameterRef"), ""
}
