package cosmos

import (
	"cmp"
	"encoding/hex"
	"math"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// parameter is an item of a command. The item's conversion is that for writing.
type parameter struct {
	*item
	identifies bool
	required   bool
	bounds     telecommand.Range
	preset     string // its default, as it would be typed
	labels     []telecommand.Label
	overflow   telecommand.Overflow
}

var overflows = map[string]telecommand.Overflow{
	"ERROR":           telecommand.Refuse,
	"SATURATE":        telecommand.Saturate,
	"TRUNCATE":        telecommand.Truncate,
	"ERROR_ALLOW_HEX": telecommand.AllowUnsigned,
}

// defineParameter takes out the range and the default, and has the rest of the line read as an item's would be.
func (c *command) defineParameter(s *statement) *parameter {
	usage := "NAME OFFSET BITS TYPE"
	if strings.HasPrefix(s.keyword, "APPEND_") {
		usage = "NAME BITS TYPE"
	}
	first, _ := countArguments(usage)
	values := 0
	switch {
	case strings.Contains(s.keyword, "ARRAY_"):
		usage += " TOTAL_BITS"
	case len(s.arguments) >= first && dataType(s.arguments[first-1].upper()).isBytes():
		usage += " DEFAULT"
		values = 1
	default:
		usage += " MIN MAX DEFAULT"
		values = 3
	}
	if description, _ := countArguments(usage); len(s.arguments) > description && s.arguments[description].quoted {
		s.doWithout(description)
	}
	if f := s.check(usage + " [DESCRIPTION] [BYTE_ORDER]"); f != nil {
		c.fail(f)
		return nil
	}
	asItem := *s
	asItem.keyword = strings.NewReplacer("ID_", "", "PARAMETER", "ITEM").Replace(s.keyword)
	asItem.arguments = slices.Concat(s.arguments[:first], s.arguments[first+values:])
	p := &parameter{item: c.defineItem(&asItem), identifies: strings.Contains(s.keyword, "ID_")}
	if len(c.faults) == 0 {
		c.parameters[p.item] = p
		c.fail(p.readValues(s, s.arguments[first:first+values]))
	}
	return p
}

// readValues reads a parameter's range and default, as far as it has them.
func (p *parameter) readValues(s *statement, values []word) *fault {
	p.bounds = telecommand.Unbounded()
	switch {
	case p.dataType == derivedType:
		return nil
	case p.isTooWide():
		return faultf(p.place, causeUnsupported, "an integer has at most %d bits: make %s a BLOCK", widestNumber,
			p.name)
	case p.isArray:
		p.preset = "[]"
		return nil
	case p.dataType.isBytes():
		p.preset = p.typed(values[0])
		return nil
	}
	return cmp.Or(p.readBound(s, values[0], &p.bounds.Min), p.readBound(s, values[1], &p.bounds.Max),
		p.readDefault(s, values[2]))
}

// typed returns a value of a string or a block as it would be typed.
func (p *parameter) typed(w word) string {
	if p.dataType == blockType {
		return hex.EncodeToString(w.bytes())
	}
	return string(w.bytes())
}

func (p *parameter) readBound(s *statement, w word, bound *telecommand.Number) *fault {
	n, ok := p.number(w)
	if !ok {
		return s.notANumber(w)
	}
	*bound = n
	return nil
}

func (p *parameter) readDefault(s *statement, w word) *fault {
	if _, isPlain := w.real(); isPlain {
		p.preset = w.text
		return nil
	}
	var n telecommand.Number
	f := p.readBound(s, w, &n)
	p.preset = n.String()
	return f
}

// largestFloat32 is COSMOS' own, which is a little inside the type's range.
const largestFloat32 = 3.402823e38

var floatConstants = map[string]float64{
	"MIN_FLOAT32": -largestFloat32, "MAX_FLOAT32": largestFloat32,
	"MIN_FLOAT64": -math.MaxFloat64, "MAX_FLOAT64": math.MaxFloat64,
	"NEG_INFINITY": math.Inf(-1), "POS_INFINITY": math.Inf(1),
}

// number reads a number, or a name such as MAX or MIN_INT8.
func (p *parameter) number(w word) (telecommand.Number, bool) {
	name := w.upper()
	if p.dataType == floatType && (name == "MIN" || name == "MAX") {
		name += "_" + p.typeName()
	}
	if x, isConstant := floatConstants[name]; isConstant {
		return telecommand.Real(x), true
	}
	if _, isPlain := w.real(); isPlain {
		return telecommand.ParseNumber(w.text)
	}
	n, isBound := w.bound(datatype.Field{Kind: kinds[p.dataType], Bits: min(max(p.bits, 1), widestNumber)})
	if !isBound {
		return telecommand.Number{}, false
	}
	return telecommand.ParseNumber(n.String())
}

// read takes a keyword of the parameter.
func (p *parameter) read(s *statement) *fault {
	switch s.keyword {
	case "DESCRIPTION", "UNITS":
		p.readMeaning(s)
	case "STATE":
		return p.readLabel(s)
	case "REQUIRED":
		p.required = true
	case "VARIABLE_BIT_SIZE":
		return p.readVariableSize(s)
	case "POLY_WRITE_CONVERSION":
		p.conversionFault = nil
		return p.readPolynomial(s)
	case "SEG_POLY_WRITE_CONVERSION":
		p.readSegment(s)
		return p.conversionFault
	case "WRITE_CONVERSION", "GENERIC_WRITE_CONVERSION_START":
		p.conversion = nil
		p.conversionFault = faultf(s.place, causeCode, "that of %s", p.name)
	default:
		return p.change(s)
	}
	return nil
}

// change takes a keyword that has one value.
func (p *parameter) change(s *statement) *fault {
	if f := s.check("VALUE"); f != nil {
		return f
	}
	w := s.arguments[0]
	switch {
	case s.keyword == "OVERFLOW":
		overflow, known := overflows[w.upper()]
		if !known {
			return s.mistake("%q is no OVERFLOW: write ERROR, ERROR_ALLOW_HEX, SATURATE or TRUNCATE", w.text)
		}
		p.overflow = overflow
	case s.keyword == "MINIMUM_VALUE":
		return p.readBound(s, w, &p.bounds.Min)
	case s.keyword == "MAXIMUM_VALUE":
		return p.readBound(s, w, &p.bounds.Max)
	case p.isArray:
		p.preset = w.text
	case p.dataType.isBytes():
		p.preset = p.typed(w)
		return checkNotHex(s, w)
	default:
		return p.readDefault(s, w)
	}
	return nil
}

// checkNotHex is for the value of a string or a block, anywhere but on the line that defines it.
func checkNotHex(s *statement, w word) *fault {
	if w.quoted || !hexPattern.MatchString(w.text) {
		return nil
	}
	return faultf(s.place, causeUnsupported, "%s in %s may be bytes or text: put quotes around text, "+
		"and give bytes as the parameter's own default", w.text, s.keyword)
}

// readLabel reads a STATE, which replaces any earlier one of its label.
func (p *parameter) readLabel(s *statement) (f *fault) {
	s.doWithout(3)
	if f := s.check("LABEL VALUE [HAZARDOUS|DISABLE_MESSAGES] [REASON]"); f != nil {
		return f
	}
	label := telecommand.Label{Name: s.arguments[0].upper()}
	value := s.arguments[1]
	if p.dataType.isBytes() {
		label.Text, f = p.typed(value), checkNotHex(s, value)
	} else {
		f = p.readBound(s, value, &label.Value)
	}
	extra := s.arguments[2:]
	switch {
	case len(extra) == 0 || extra[0].upper() == "DISABLE_MESSAGES":
	case extra[0].upper() == "HAZARDOUS":
		label.Hazard = hazardOf(extra[1:])
	default:
		return s.mistake("%q is not HAZARDOUS or DISABLE_MESSAGES: put quotes around a label with spaces",
			extra[0].text)
	}
	i := slices.IndexFunc(p.labels, func(l telecommand.Label) bool { return l.Name == label.Name })
	if i >= 0 {
		label.Hazard = cmp.Or(label.Hazard, p.labels[i].Hazard)
		p.labels[i] = label
	} else {
		p.labels = append(p.labels, label)
	}
	return f
}
