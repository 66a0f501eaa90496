package xtce

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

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

// scalar reads a type that is neither an aggregate nor an array.
func (r *reader) scalar(e *element) leaf {
	encoding := encodingOf(e)
	if encoding == nil {
		r.fail(&failure{
			cause:  "a type with no data encoding",
			detail: "give " + e.attribute("name") + " one, if packets hold it",
			place:  e.place(),
		})
		return leaf{}
	}
	r.allowOnly(e, "IntegerDataEncoding", "FloatDataEncoding", "StringDataEncoding", "BinaryDataEncoding",
		"Encoding", "UnitSet", "EnumerationList", "ValidRange",
		"DefaultAlarm", "ContextAlarmList", "BinaryContextAlarmList", "SizeRangeInCharacters")
	l := r.encoding(encoding)
	f := &l.field
	f.Name = "Value"
	l.meaning = new(meaning)
	f.Unit = unitOf(e.child("UnitSet"))
	if r.failure != nil || l.unread != nil {
		return l
	}
	takesText := e.name == "StringParameterType" || e.name == "BinaryParameterType"
	switch {
	case f.Kind == datatype.Text && !takesText:
		r.optional(l.meaning, dictionary.OmittedCalibration, func() {
			r.unsupported(encoding, "the conversion of a string to a value of %s", e.name)
		})
	case !f.Kind.Numeric():
	case e.name == "EnumeratedParameterType":
		var literals []datatype.Literal
		read := func() { literals = r.literals(r.need(e, "EnumerationList")) }
		if r.optional(l.meaning, dictionary.OmittedCalibration, read) {
			f.Literals = literals
		}
	case e.name == "BooleanParameterType":
		makeBoolean(f, e)
	default:
		r.calibrate(&l, encoding)
		r.time(&l, e)
		r.optional(l.meaning, dictionary.OmittedAlarm, func() { r.validRange(&l, e) })
	}
	r.alarms(&l, e)
	return l
}

// unitOf writes the units of the calibrated value, as in "m s^-2".
func unitOf(set *element) string {
	var units []string
	for _, unit := range set.all() {
		form := cmp.Or(unit.attribute("form"), "calibrated")
		if unit.text == "" || form != "calibrated" {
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

// literals reads an EnumerationList.
func (r *reader) literals(list *element) (literals []datatype.Literal) {
	for _, e := range list.all() {
		first := e.attribute("value")
		literals = append(literals, datatype.Literal{
			Name:  e.attribute("label"),
			First: r.literalValue(e, first),
			Last:  r.literalValue(e, cmp.Or(e.attribute("maxValue"), first)),
		})
	}
	slices.SortStableFunc(literals, func(a, b datatype.Literal) int { return cmp.Compare(a.First, b.First) })
	return r.withoutOverlaps(literals, list)
}

func (r *reader) literalValue(e *element, text string) int64 {
	n, ok := numeral.ParseInteger(text)
	if !ok || !n.IsInt64() {
		r.mistake(e, "%q is not the value of an Enumeration: write a whole number, such as 10 or 0x0A", text)
		return 0
	}
	return n.Int64()
}

// withoutOverlaps leaves each value to the first of the sorted literals that has it.
func (r *reader) withoutOverlaps(literals []datatype.Literal, list *element) []datatype.Literal {
	kept := literals[:0]
	for _, l := range literals {
		// After a mistake, an overlap may be only the 0 that stands in for a bad value.
		if len(kept) > 0 && r.failure == nil {
			if previous := kept[len(kept)-1]; l.First <= previous.Last {
				r.Notices.Addf(list.place(), "the labels %q and %q share the value %d, and the first is used",
					previous.Name, l.Name, l.First)
				l.First = previous.Last + 1
			}
		}
		if l.First <= l.Last {
			kept = append(kept, l)
		}
	}
	return kept
}

// makeBoolean takes any value but 0 as true.
func makeBoolean(f *datatype.Field, e *element) {
	no := cmp.Or(e.attribute("zeroStringValue"), "False")
	yes := cmp.Or(e.attribute("oneStringValue"), "True")
	f.Literals = []datatype.Literal{{Name: no}, {Name: yes, First: 1, Last: math.MaxInt64}}
	f.Boolean = true
	f.Unchecked = true
}
