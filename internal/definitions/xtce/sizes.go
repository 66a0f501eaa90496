package xtce

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// dynamic is a DynamicValue or a DiscreteLookupList. With neither, it is a string that says its own length.
type dynamic struct {
	reference        *element
	lookup           *element
	slope, intercept float64
	most             int // bits, if not 0
}

// integerValue reads a FixedValue, a DynamicValue or a DiscreteLookupList. e may be nil.
func (r *reader) integerValue(e *element, least int) (fixed int, varying *dynamic) {
	r.allowOnly(e, "FixedValue", "DynamicValue", "DiscreteLookupList")
	if value := e.child("FixedValue"); value != nil {
		return r.whole(value, "the value", value.text, least, dictionary.PacketBits), nil
	}
	if value := e.child("DynamicValue"); value != nil {
		d := r.dynamicValue(value)
		x, isConstant := r.constant(d.reference)
		if !isConstant {
			return 0, d
		}
		text := strconv.FormatFloat(math.Round(d.slope*x+d.intercept), 'f', -1, 64)
		return r.whole(value, "the value", text, least, dictionary.PacketBits), nil
	}
	if list := e.child("DiscreteLookupList"); list != nil {
		return 0, &dynamic{lookup: list, slope: 1}
	}
	if e != nil && len(e.children) == 0 {
		r.mistake(e, "%s has no value: give it a FixedValue or a DynamicValue", e.name)
	}
	return 0, nil
}

func (r *reader) dynamicValue(e *element) *dynamic {
	r.allowOnly(e, "ParameterInstanceRef", "LinearAdjustment")
	adjustment := e.child("LinearAdjustment")
	return &dynamic{
		reference: r.need(e, "ParameterInstanceRef"),
		slope:     r.realOr(adjustment, "slope", 1),
		intercept: r.realOr(adjustment, "intercept", 0),
	}
}

// size resolves a dynamic value, which within an aggregate may name an earlier member. It returns nil for nil.
func (r *reader) size(d *dynamic, within *instance) *dictionary.Size {
	if d == nil {
		return nil
	}
	size := &dictionary.Size{Slope: d.slope, Intercept: d.intercept, Most: d.most}
	if d.lookup != nil {
		size.Lookup = r.lookup(d)
	}
	if d.reference == nil {
		return size
	}
	if within != nil {
		member := "." + d.reference.attribute("parameterRef")
		for _, p := range slices.Backward(within.parts) {
			if strings.HasSuffix(p.suffix, member) {
				size.Operand = r.valueOf(p, d.reference)
				break
			}
		}
	}
	if size.Parameter == nil {
		size.Operand = r.operand(d.reference)
	}
	r.needNumber(size.Operand, d.reference)
	return size
}

func (r *reader) needNumber(operand dictionary.Operand, at *element) {
	if p := operand.Parameter; p != nil && !p.Source.Fields[0].Kind.Numeric() {
		r.mistake(at, "%s is not a number, and one is needed here: refer to another parameter", p.Name)
	}
}

// lookup reads a DiscreteLookupList. XTCE 1.3 adds a value for when none of it matches.
func (r *reader) lookup(d *dynamic) (entries []dictionary.SizeEntry) {
	add := func(when *dictionary.Condition, e *element, attribute string) {
		value := r.whole(e, attribute, e.attribute(attribute), -dictionary.PacketBits, dictionary.PacketBits)
		entries = append(entries, dictionary.SizeEntry{When: when, Value: int(d.slope*float64(value) + d.intercept)})
	}
	r.need(d.lookup, "DiscreteLookup")
	for _, e := range d.lookup.children {
		add(r.condition(e), e, "value")
	}
	if d.lookup.attribute("defaultValue") != "" {
		add(new(dictionary.Condition), d.lookup, "defaultValue")
	}
	return entries
}
