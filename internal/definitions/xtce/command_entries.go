package xtce

import (
	"cmp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

// maxCommandEntries bounds the entries of all commands together, with what each inherits or includes written out.
const maxCommandEntries = 1 << 21

func (b *commandBuilder) readEntries() {
	chain := b.containerChain()
	b.restrictions = map[*element]*element{}
	for _, c := range chain {
		b.readRestrictions(c.child("BaseContainer", "RestrictionCriteria"))
	}
	for _, c := range slices.Backward(chain) {
		b.addContainer(c, false)
	}
}

// firstContainer returns the container of the first of some commands that has one.
func firstContainer(lineage []*element) declaration {
	for _, e := range lineage {
		if own := e.child("CommandContainer"); own != nil {
			return declaration{element: own, owner: e}
		}
	}
	return declaration{}
}

// containerChain returns the command's container and those that it follows, from itself to the furthest.
// One that has no BaseContainer follows that of its command's base.
func (b *commandBuilder) containerChain() (chain []declaration) {
	for c := firstContainer(b.lineage); c.element != nil; {
		if len(chain) == dictionary.MaxDepth {
			b.mistakeOf(aCycle, c.element, "the BaseContainer of %s leads back to itself, or over %d deep: "+
				"break the cycle", c.attribute("name"), dictionary.MaxDepth)
			return nil
		}
		chain = append(chain, c)
		if base := c.child("BaseContainer"); base != nil {
			c = b.follow(aContainer, base, "containerRef")
		} else {
			c = firstContainer(b.ancestorsOf(c.owner))
		}
	}
	if chain == nil {
		b.mistakeOf("a command with no CommandContainer", b.lineage[0], "give %s one", b.Name)
	}
	// Yamcs goes by BaseMetaCommand, and the standard by BaseContainer. Where they differ, either would be a guess.
	for _, e := range b.lineage {
		own := e.child("CommandContainer")
		followed := slices.ContainsFunc(chain, func(c declaration) bool { return c.element == own })
		if !followed && len(own.child("EntryList").all()) > 0 && b.failure == nil {
			b.mistakeOf("a BaseContainer that disagrees with the BaseMetaCommand", b.lineage[0],
				"%s is built on %s, and its container does not follow %s: correct one of them",
				b.Name, e.attribute("name"), own.attribute("name"))
		}
	}
	return chain
}

// ancestorsOf returns the commands that one is built on. It may be nil.
func (b *commandBuilder) ancestorsOf(command *element) []*element {
	if command == nil {
		return nil
	}
	return b.commandReader.lineage(command)[1:]
}

func (b *commandBuilder) addContainer(c declaration, included bool) {
	b.allowOnly(c.element, "EntryList", "BaseContainer", "BinaryEncoding")
	level := max(slices.Index(b.lineage, c.owner), 0)
	for _, e := range c.child("EntryList").all() {
		if b.spendEntry(e) {
			b.addEntry(e, level, included)
		}
	}
	encoding := c.child("BinaryEncoding")
	b.allowOnly(encoding, "SizeInBits", "ErrorDetectCorrect", "FromBinaryTransformAlgorithm")
	if check := encoding.child("ErrorDetectCorrect"); check != nil {
		b.remark(check, causeErrorDetection, "")
	}
	// The size of a base container says nothing of the commands that go on from it.
	bits := b.fixedInteger(encoding.child("SizeInBits"), -1)
	switch {
	case bits <= 0:
	case included:
		b.unsupported(encoding, "the size of an included container")
	case c.owner == b.lineage[0]:
		b.Entries = append(b.Entries, telecommand.Entry{Anchor: telecommand.FromStart, Offset: bits})
	}
}

// spendEntry counts against the limits, and reports whether to go on.
func (b *commandBuilder) spendEntry(at *element) bool {
	if b.failure != nil {
		return false
	}
	b.entryCount++
	if b.entryCount > maxCommandEntries || len(b.Entries) > telecommand.MaxEntries {
		b.mistakeOf("too many entries", at, "a command may have %d, and all of them together %d",
			telecommand.MaxEntries, maxCommandEntries)
	}
	return b.failure == nil
}

// fixedInteger reads an element that may hold only a FixedValue. It gives 0 for nil.
func (r *commandReader) fixedInteger(e *element, least int) int {
	if e == nil {
		return 0
	}
	value := e.child("FixedValue")
	if value == nil {
		r.unsupported(e, "a %s that is not fixed", e.name)
		return 0
	}
	return r.whole(value, "the value", value.text, least, telecommand.MaxBits)
}

func (b *commandBuilder) addEntry(e *element, level int, included bool) {
	b.allowOnly(e, "LocationInContainerInBits", "RepeatEntry", "DimensionList")
	entry := b.location(e.child("LocationInContainerInBits"), included)
	count, gap := 1, 0
	if repeat := e.child("RepeatEntry"); repeat != nil {
		count, gap = b.fixedInteger(b.need(repeat, "Count"), 0), b.fixedInteger(repeat.child("Offset"), 0)
	}
	var inner declaration
	switch e.name {
	case "ArgumentRefEntry", "ArrayArgumentRefEntry":
		entry.Parameter = b.argumentIn(e, level)
	case "FixedValueEntry":
		entry.Parameter = b.fixedValue(e)
	case "ParameterRefEntry":
		entry.Parameter = b.parameterIn(e)
	case "ContainerRefEntry":
		inner = b.follow(aContainer, e, "containerRef")
		if inner.child("BaseContainer") != nil {
			b.unsupported(e, "an included container that has a BaseContainer")
		}
	default:
		b.unsupported(e, "%s in a command", e.name)
	}
	for i := 0; i < count && b.spendEntry(e); i++ {
		b.Entries = append(b.Entries, entry)
		if inner.element != nil {
			b.nested(inner.element, func() { b.addContainer(inner, true) })
		}
		entry.Anchor, entry.Offset = telecommand.AfterPrevious, gap
	}
}

// location returns an entry with its place. e may be nil.
func (b *commandBuilder) location(e *element, included bool) telecommand.Entry {
	entry := telecommand.Entry{Offset: b.fixedInteger(e, -telecommand.MaxBits)}
	switch from := e.attribute("referenceLocation"); {
	case from == "" || from == "previousEntry":
	case from == "containerStart" && !included:
		entry.Anchor = telecommand.FromStart
	case from == "containerStart":
		b.unsupported(e, "containerStart in a container that a command includes")
	default:
		b.unsupported(e, "referenceLocation=%q in a command", from)
	}
	return entry
}

func (b *commandBuilder) argumentIn(e *element, level int) *telecommand.Parameter {
	// XTCE 1.1 has parameterRef in an ArrayArgumentRefEntry.
	a := b.argumentNamed(cmp.Or(e.attribute("argumentRef"), e.attribute("parameterRef")), level, e)
	if a == nil {
		return nil
	}
	list := e.child("DimensionList")
	switch {
	case list == nil && a.Type == nil:
		b.mistake(e, "neither %s nor its entry has a DimensionList: add one", a.Name)
	case list == nil:
	case a.declared.item == nil:
		b.mistake(e, "%s is not an array: use an ArgumentRefEntry", a.Name)
	case a.Type == nil:
		a.Type = b.arrayOf(a.declared.item, list)
	case !sameDimensions(a.Type, b.arrayOf(a.declared.item, list), a.declared.item) && b.failure == nil:
		b.mistakeOf("an array whose entry gives another size than its type", list, "make those of %s agree", a.Name)
	}
	return a.Parameter
}

// sameDimensions compares two arrays of one item.
func sameDimensions(a, b, item *telecommand.Type) bool {
	for a != item && b != item {
		if a.Count != b.Count || a.Size != b.Size {
			return false
		}
		a, b = a.Element, b.Element
	}
	return a == b
}

func (b *commandBuilder) fixedValue(e *element) *telecommand.Parameter {
	digits := strings.TrimPrefix(strings.ToLower(e.attribute("binaryValue")), "0x")
	value, err := numeral.ParseHex(strings.Repeat("0", len(digits)%2) + digits)
	if err != nil || len(value) == 0 || len(value) > telecommand.MaxBits/8 {
		b.mistake(e, "binaryValue=%.40q is not bytes in hex: write it like 1ACF", e.attribute("binaryValue"))
	}
	bits := b.wholeOr(e, "sizeInBits", 8*len(value), 1, telecommand.MaxBits)
	if b.failure != nil {
		return nil
	}
	p := telecommand.Constant(cmp.Or(e.attribute("name"), "a fixed value"), value, bits)
	b.Parameters = append(b.Parameters, p)
	return p
}

// readRestrictions notes the values that a command's containers give to parameters. e may be nil.
func (b *commandBuilder) readRestrictions(e *element) {
	for _, c := range e.all() {
		switch operator := c.attribute("comparisonOperator"); {
		case c.name == "ComparisonList":
			b.readRestrictions(c)
		case c.name != "Comparison" || operator != "" && operator != "==":
			b.unsupported(c, "a restriction on a command, other than a Comparison for equality,")
		default:
			b.restrict(b.follow(aParameter, c, "parameterRef").element, c)
		}
	}
}

func (b *commandBuilder) restrict(parameter, comparison *element) {
	earlier := b.restrictions[parameter]
	if earlier != nil && earlier.attribute("value") != comparison.attribute("value") {
		b.mistake(comparison, "%s is restricted to two values: keep one", parameter.attribute("name"))
	}
	b.restrictions[parameter] = comparison
}

// parameterIn reads an entry for a parameter, whose value comes from a restriction, or is one that no telemetry
// can change. One with no value may still be the count, the length or the checksum.
func (b *commandBuilder) parameterIn(e *element) *telecommand.Parameter {
	target := b.follow(aParameter, e, "parameterRef")
	if target.element == nil {
		return nil
	}
	t := b.argumentType(b.follow(aTypeOfParameter, target.element, "parameterTypeRef").element)
	p := t.parameter(target.element)
	p.Role = telecommand.Assigned
	b.reviewErrorDetection(t, p.Name)
	properties := target.child("ParameterProperties")
	if !target.forCommands && properties.attribute("dataSource") != "constant" {
		p.Default = nil
	}
	isRaw := false
	if comparison := b.restrictions[target.element]; comparison != nil {
		value, _ := comparison.lookup("value")
		p.Default = &value
		isRaw = !b.flag(comparison, "useCalibratedValue", true)
	}
	switch {
	case b.failure != nil:
	case p.Type == nil:
		b.unsupported(e, "an array parameter with no DimensionList")
	case isRaw && p.Type.Kind.Numeric() && p.Type.Element == nil && p.Type.Members == nil:
		p.Type = &telecommand.Type{Field: p.Type.Field}
		p.Type.Calibration, p.Type.Boolean = nil, false
	case t.calibrated:
		b.unsupported(e, "a calibrated parameter in a command")
	}
	b.Parameters = append(b.Parameters, p)
	return p
}
