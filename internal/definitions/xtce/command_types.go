package xtce

import (
	"cmp"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
)

// argumentType is the type of an argument, or of a parameter that a command holds.
type argumentType struct {
	*telecommand.Type                   // nil for an array whose entry is to give its dimensions
	item              *telecommand.Type // of an array, whatever its dimensions
	initial           *string
	description       string

	// These also hold for what is nested in it.
	calibrated     bool
	errorDetection *element

	failure *failure
	reading bool // to meet it now is a cycle
}

// parameter returns an Argument, a Member or a Parameter of the type.
func (t *argumentType) parameter(e *element) *telecommand.Parameter {
	p := &telecommand.Parameter{
		Name:        e.attribute("name"),
		Description: cmp.Or(e.description(), t.description),
		Type:        t.Type,
		Default:     t.initial,
	}
	if initial, stated := e.lookup("initialValue"); stated {
		p.Default = &initial
	}
	return p
}

// argumentType reads a type once. Whatever needs a type that fails, fails too.
func (r *commandReader) argumentType(e *element) *argumentType {
	harmless := &argumentType{Type: new(telecommand.Type)}
	if e == nil {
		return harmless
	}
	t := r.argumentTypes[e]
	if t == nil {
		t = &argumentType{reading: true}
		r.argumentTypes[e] = t
		t.failure = r.attempt(func() { r.nested(e, func() { r.readArgumentType(r.withBases(e), t) }) })
		t.reading = false
	}
	if t.reading {
		r.mistakeOf(aCycle, e, "the type %s contains itself: break the cycle", e.attribute("name"))
		return harmless
	}
	if t.failure != nil {
		r.fail(t.failure)
		return harmless
	}
	return t
}

// typeIn follows a reference within a type, to another of the same family. An argument's type may also be built
// on a parameter's.
func (r *commandReader) typeIn(owner, e *element, attribute string) *element {
	reference := e.attribute(attribute)
	onlyOfParameter := r.candidates(anArgumentType, e, reference) == nil &&
		r.candidates(aTypeOfParameter, e, reference) != nil
	if onlyOfParameter || strings.HasSuffix(owner.name, "ParameterType") {
		return r.follow(aTypeOfParameter, e, attribute).element
	}
	return r.follow(anArgumentType, e, attribute).element
}

// withBases returns a type with what its baseType chain adds to it.
func (r *commandReader) withBases(e *element) *element {
	merged := *e
	for base, depth := e, 0; base.attribute("baseType") != ""; depth++ {
		if depth == dictionary.MaxDepth {
			r.mistakeOf(aCycle, e, "the baseType of %s leads back to itself, or over %d deep: break the cycle",
				e.attribute("name"), dictionary.MaxDepth)
			break
		}
		base = r.typeIn(base, base, "baseType")
		if base != nil {
			merged.fillFrom(base)
		}
	}
	return &merged
}

// familyOf returns "Integer" for IntegerArgumentType and its like. XTCE 1.1 and 1.2 misspell some of them.
func familyOf(e *element) string {
	family := e.name
	for _, suffix := range []string{"ArgumentType", "AgumentType", "ParameterType"} {
		family = strings.TrimSuffix(family, suffix)
	}
	return family
}

func (r *commandReader) readArgumentType(e *element, t *argumentType) {
	t.description = e.description()
	if initial, stated := e.lookup("initialValue"); stated {
		t.initial = &initial
	}
	switch familyOf(e) {
	case "Aggregate":
		r.allowOnly(e, "MemberList")
		r.need(r.need(e, "MemberList"), "Member")
		t.Type = new(telecommand.Type)
		for _, member := range e.child("MemberList").all() {
			t.Members = append(t.Members, r.part(t, e, member, "typeRef").parameter(member))
		}
	case "Array":
		r.allowOnly(e, "DimensionList")
		t.item = r.part(t, e, e, "arrayTypeRef").Type
		if list := e.child("DimensionList"); list != nil {
			t.Type = r.arrayOf(t.item, list)
		}
	case "Integer", "Float", "Enumerated", "Boolean", "String", "Binary", "AbsoluteTime", "RelativeTime":
		r.readSingle(e, t)
	default:
		r.unsupported(e, "%s", e.name)
	}
}

// part reads the type of a member or of an array's elements.
func (r *commandReader) part(whole *argumentType, owner, e *element, attribute string) *argumentType {
	t := r.argumentType(r.typeIn(owner, e, attribute))
	if t.Type == nil {
		r.mistake(e, "%s=%q is an array with no DimensionList: add one", attribute, e.attribute(attribute))
	}
	whole.calibrated = whole.calibrated || t.calibrated
	whole.errorDetection = cmp.Or(whole.errorDetection, t.errorDetection)
	return t
}

// arrayOf returns an array with a list for each dimension, of which the last changes fastest.
func (r *commandReader) arrayOf(item *telecommand.Type, list *element) *telecommand.Type {
	r.need(list, "Dimension")
	if len(list.children) > dictionary.MaxDepth {
		r.mistake(list, "there are over %d dimensions: use fewer", dictionary.MaxDepth)
		return item
	}
	for _, dimension := range slices.Backward(list.children) {
		first := r.fixedInteger(r.need(dimension, "StartingIndex"), 0)
		last, size := r.sizeIn(r.need(dimension, "EndingIndex"))
		item = &telecommand.Type{Element: item, Size: size}
		switch {
		case size.Sizing == telecommand.Counted:
			item.Size.Intercept += 1 - first // This turns the last index into a length.
		case last < first && r.failure == nil:
			r.mistake(dimension, "indexes %d to %d make an empty array: correct them", first, last)
		default:
			item.Count = last - first + 1
		}
	}
	return item
}

// sizeIn reads a FixedValue, which may be -1, or a DynamicValue that another argument or member holds.
func (r *commandReader) sizeIn(e *element) (fixed int, size telecommand.Size) {
	dynamic := e.child("DynamicValue")
	if dynamic == nil {
		return r.fixedInteger(e, -1), size
	}
	r.allowOnly(dynamic, "ArgumentInstanceRef", "ParameterInstanceRef", "LinearAdjustment")
	from := dynamic.child("ArgumentInstanceRef").attribute("argumentRef")
	if from == "" { // XTCE 1.1 has only references to parameters, and uses them for arguments too.
		reference := r.need(dynamic, "ParameterInstanceRef").attribute("parameterRef")
		if r.candidates(aParameter, dynamic, reference) != nil {
			r.unsupported(dynamic, "a size that a parameter holds")
		}
		from = reference
	}
	adjustment := dynamic.child("LinearAdjustment")
	slope, intercept := r.realOr(adjustment, "slope", 1), r.realOr(adjustment, "intercept", 0)
	for _, x := range []float64{slope, intercept} {
		if x != math.Trunc(x) || math.Abs(x) > telecommand.MaxBits {
			r.unsupported(adjustment, "a LinearAdjustment of a size by a fraction, or by more than a packet,")
		}
	}
	size = telecommand.Size{Sizing: telecommand.Counted, From: path.Base(from)}
	size.Slope, size.Intercept = int(slope), int(intercept)
	return 0, size
}
