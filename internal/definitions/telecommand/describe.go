package telecommand

import (
	"fmt"
	"math"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

func (s *slot) describe() Argument {
	single := s.Type
	for single.isArray() {
		single = single.Element
	}
	return Argument{
		Name:        s.Name,
		Description: s.Description,
		Units:       single.Unit,
		Type:        s.Type.name(),
		Accepts:     s.Type.accepts(),
		Labels:      s.Type.labelNames(),
		Default:     s.presetText,
		Required:    s.required(),
		Fixed:       s.fixed && s.preset.present,
		Filled:      s.filled || s.room || s.counts && !s.preset.present,
	}
}

func (t *Type) labelNames() (names []string) {
	for _, label := range t.Labels {
		names = append(names, label.Name)
	}
	return names
}

var kindNames = map[datatype.Kind]string{datatype.Unsigned: "uint", datatype.Signed: "int", datatype.Float: "float"}

// name says what the type is in a few words.
func (t *Type) name() string {
	switch {
	case t.isRecord():
		return "record"
	case t.isArray() && t.Size.Sizing == FixedSize:
		return fmt.Sprintf("array of %d %s", t.Count, t.Element.name())
	case t.isArray():
		return "array of " + t.Element.name()
	case t.Boolean:
		return "boolean"
	case t.Labels != nil:
		return "enumeration"
	case t.Kind == datatype.Text:
		return "text"
	case t.Kind == datatype.Bytes:
		return "bytes"
	case t.Calibration != nil:
		return fmt.Sprintf("number, sent as %s%d", kindNames[t.Kind], t.Bits)
	}
	return fmt.Sprintf("%s%d", kindNames[t.Kind], t.Bits)
}

// accepts says what can be given.
func (t *Type) accepts() string {
	switch {
	case t.isRecord():
		members := make([]string, len(t.Members))
		for i, member := range t.Members {
			members[i] = fmt.Sprintf("%q: %s", member.Name, member.Type.name())
		}
		return "a record in JSON, {" + listSome(members) + "}"
	case t.isArray():
		return fmt.Sprintf("a list in JSON of %s, each %s", t.acceptedCount(), t.Element.accepts())
	case t.Labels != nil:
		return "one of " + listSome(t.labelNames())
	case t.Kind.Numeric():
		return t.acceptedNumbers()
	}
	return t.acceptedContent()
}

func (t *Type) acceptedCount() string {
	switch {
	case t.Size.Sizing != FixedSize && t.Most > 0:
		return span(t.Least, t.Most, "element")
	case t.Size.Sizing != FixedSize:
		return "elements"
	case t.PadsShort:
		return span(0, t.Count, "element")
	}
	return phrase.Count(t.Count, "element")
}

func span(least, most int, noun string) string {
	switch least {
	case most:
		return phrase.Count(most, noun)
	case 0:
		return "up to " + phrase.Count(most, noun)
	}
	return fmt.Sprintf("%d to %s", least, phrase.Count(most, noun))
}

func (t *Type) acceptedContent() string {
	most, noun := t.room(), "byte"
	unbounded := t.Size.Sizing != FixedSize && most > MaxBits/16 && t.Least == 0
	if t.Most > 0 && t.Most <= most {
		most, unbounded = t.Most, false
		if t.Kind == datatype.Text {
			noun = "character"
		}
	}
	text := "a text"
	if t.ASCII {
		text = "an ASCII text"
	}
	switch {
	case t.Kind == datatype.Text && unbounded:
		return text
	case t.Kind == datatype.Text:
		return text + " of " + span(t.Least, most, noun)
	case unbounded:
		return "bytes in hex"
	case t.Bits%8 != 0:
		return fmt.Sprintf("%d bits in hex, at the end of %s", t.Bits, phrase.Count(most, noun))
	}
	return span(t.Least, most, noun) + " in hex"
}

func (t *Type) acceptedNumbers() string {
	isInteger := t.Kind != datatype.Float
	noun := "a number"
	if t.Whole || isInteger && t.Calibration == nil {
		noun = "a whole number"
	}
	rawRanges := t.RawRanges
	if isInteger && (t.Overflow == Refuse || t.Overflow == AllowUnsigned) {
		extent := Extent(&t.Field)
		if t.Overflow == AllowUnsigned {
			extent.Max = Extent(&datatype.Field{Bits: t.Bits}).Max
		}
		rawRanges = Intersections(rawRanges, []Range{extent})
	}
	if t.Calibration == nil {
		return noun + describeRanges(Intersections(t.Ranges, rawRanges))
	}
	text := noun + describeRanges(t.Ranges)
	if raw := describeRanges(rawRanges); raw != "" && (text == noun || t.RawRanges != nil || !t.rangesFit()) {
		text += " whose raw value is" + raw
	}
	return text
}

// rangesFit reports whether the ends of an integer's ranges convert to values that it can hold.
func (t *Type) rangesFit() bool {
	extent := Extent(&t.Field)
	for _, r := range t.Ranges {
		if !extent.contains(Real(t.convert(r.Min.x))) || !extent.contains(Real(t.convert(r.Max.x))) {
			return false
		}
	}
	return true
}

// Intersections returns the numbers that are in both lists of ranges, where an empty list has all numbers.
func Intersections(some, others []Range) (both []Range) {
	if len(some) == 0 {
		return others
	}
	if len(others) == 0 {
		return some
	}
	for _, r := range some {
		for _, other := range others {
			both = append(both, r.Intersect(other))
		}
	}
	return both
}

// describeRanges returns words that follow a noun, with their space, or "" if there is no bound.
func describeRanges(ranges []Range) string {
	var all []string
	for _, r := range ranges {
		var ends []string
		if !math.IsInf(r.Min.x, -1) {
			ends = append(ends, fmt.Sprintf(" %s %v", pick(r.MinExcluded, "above", "at least"), r.Min))
		}
		if !math.IsInf(r.Max.x, 1) {
			ends = append(ends, fmt.Sprintf(" %s %v", pick(r.MaxExcluded, "below", "at most"), r.Max))
		}
		if len(ends) == 2 && !r.MinExcluded && !r.MaxExcluded {
			ends = []string{fmt.Sprintf(" from %v to %v", r.Min, r.Max)}
		}
		all = append(all, strings.Join(ends, " and"))
	}
	return strings.Join(all, ", or")
}

func pick(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
