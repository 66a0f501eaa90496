package xtce

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// readSingle reads a type that is neither an aggregate nor an array.
func (r *commandReader) readSingle(e *element, t *argumentType) {
	t.Type = new(telecommand.Type)
	encoding := encodingOf(e)
	if encoding == nil {
		r.mistakeOf("a type with no data encoding", e, "give %s one", e.attribute("name"))
		return
	}
	r.allowOnly(e, "IntegerDataEncoding", "FloatDataEncoding", "StringDataEncoding", "BinaryDataEncoding", "Encoding",
		"UnitSet", "EnumerationList", "ValidRange", "ValidRangeSet", "SizeRangeInCharacters",
		"DefaultAlarm", "ContextAlarmList", "BinaryContextAlarmList")
	if algorithm := encoding.child("ToBinaryTransformAlgorithm"); algorithm != nil {
		r.mistakeOf("a value that an algorithm writes", algorithm, "%s", e.attribute("name"))
		return
	}
	r.allowOnly(encoding, "SizeInBits", "Variable", "DefaultCalibrator", "ContextCalibratorList",
		"ErrorDetectCorrect", "ByteOrderList", "FromBinaryTransformAlgorithm")
	t.errorDetection = encoding.child("ErrorDetectCorrect")
	family := familyOf(e)
	holdsNumber := encoding.name == "IntegerDataEncoding" || encoding.name == "FloatDataEncoding"
	switch isContent := family == "String" || family == "Binary"; {
	case isContent == holdsNumber:
		r.unsupported(encoding, "%s for %s", encoding.name, e.name)
	case isContent:
		r.readContent(e, encoding, t.Type)
	default:
		r.readNumber(e, encoding, t)
	}
	t.Unit = cmp.Or(t.Unit, unitOf(e.child("UnitSet")))
}

func (r *commandReader) readNumber(e, encoding *element, t *argumentType) {
	if encoding.name == "FloatDataEncoding" {
		t.Field = r.floatField(encoding)
	} else {
		t.Field = r.integerField(encoding)
	}
	if !t.Kind.Numeric() {
		r.unsupported(encoding, "an integer of over 64 bits")
		return
	}
	if r.littleEndian(encoding) {
		r.makeLittleEndian(&t.Field, encoding)
	}
	r.bitOrder(&t.Field, encoding)
	switch family := familyOf(e); family {
	case "Enumerated":
		r.readLabels(r.need(e, "EnumerationList"), t.Type)
	case "Boolean":
		t.Boolean = true
		t.SetLabels([]telecommand.Label{
			{Name: cmp.Or(e.attribute("zeroStringValue"), "False"), Value: telecommand.Integer(0)},
			{Name: cmp.Or(e.attribute("oneStringValue"), "True"), Value: telecommand.Integer(1)},
		})
	default:
		t.Whole = family == "Integer"
		r.readCalibrator(encoding, t)
		r.readTimeScale(e, t)
		r.readValidRanges(e, t.Type)
	}
}

func (r *commandReader) readLabels(list *element, t *telecommand.Type) {
	r.need(list, "Enumeration")
	var labels []telecommand.Label
	for _, e := range list.all() {
		name := e.attribute("label")
		value, ok := telecommand.ParseNumber(e.attribute("value"))
		if !ok || !value.IsWhole() {
			r.mistake(e, "%q is not the value of an Enumeration: write a whole number, such as 10 or 0x0A",
				e.attribute("value"))
		}
		labels = append(labels, telecommand.Label{Name: name, Value: value})
	}
	t.SetLabels(labels)
}

func (r *commandReader) readCalibrator(encoding *element, t *argumentType) {
	calibrator := encoding.child("DefaultCalibrator")
	operand := calibrator.child("MathOperationCalibrator", "ParameterInstanceRefOperand")
	if operand != nil || len(encoding.child("ContextCalibratorList").all()) > 0 {
		r.unsupported(encoding, "an argument's calibrator that depends on other values")
		return
	}
	t.Calibration = r.calibrator(calibrator).Calibration
	if t.Calibration != nil {
		t.calibrated = true
		t.Rounding = telecommand.Nearest
	}
}

// readTimeScale makes a time a count of its units from its epoch. Its scale and offset turn the raw value into
// that, unlike a calibrator's.
func (r *commandReader) readTimeScale(e *element, t *argumentType) {
	encoding := e.child("Encoding")
	if !strings.HasSuffix(familyOf(e), "Time") {
		return
	}
	t.Unit = cmp.Or(encoding.attribute("units"), "seconds")
	if epoch := e.child("ReferenceTime", "Epoch"); epoch != nil {
		t.Unit += " since " + epoch.text
	}
	scale, offset := r.realOr(encoding, "scale", 1), r.realOr(encoding, "offset", 0)
	switch {
	case scale == 1 && offset == 0:
	case scale == 0 || t.Calibration != nil:
		r.unsupported(encoding, "a time with a scale of 0, or with both a scale and a calibrator,")
	default:
		t.Calibration = &datatype.Calibration{Polynomial: []float64{-offset / scale, 1 / scale}}
		t.Rounding = telecommand.Nearest
	}
}

// readValidRanges reads XTCE 1.2's ValidRangeSet, or the ValidRange of a parameter or of XTCE 1.1.
func (r *commandReader) readValidRanges(e *element, t *telecommand.Type) {
	const applies = "validRangeAppliesToCalibrated"
	set := e.child("ValidRangeSet")
	ranges := set.all()
	if single := e.child("ValidRange"); single != nil && ranges == nil {
		ranges = []*element{single}
	}
	for _, item := range ranges {
		if r.flag(item, applies, r.flag(set, applies, r.flag(e, applies, true))) {
			t.Ranges = append(t.Ranges, r.exactRange(item))
		} else {
			t.RawRanges = append(t.RawRanges, r.exactRange(item))
		}
	}
	if t.Whole && !r.flag(e, "signed", true) {
		natural := telecommand.Unbounded()
		natural.Min = telecommand.Integer(0)
		t.Ranges = telecommand.Intersections(t.Ranges, []telecommand.Range{natural})
	}
}

func (r *commandReader) exactRange(e *element) telecommand.Range {
	bounds := telecommand.Unbounded()
	read := func(attribute string, bound *telecommand.Number) (stated bool) {
		if e.attribute(attribute) == "" {
			return false
		}
		n, finite := telecommand.ParseNumber(e.attribute(attribute))
		if !finite {
			n = telecommand.Real(r.real(e, attribute))
		}
		*bound = n
		return true
	}
	read("minInclusive", &bounds.Min)
	read("maxInclusive", &bounds.Max)
	bounds.MinExcluded = read("minExclusive", &bounds.Min)
	bounds.MaxExcluded = read("maxExclusive", &bounds.Max)
	if bounds.Min.Compare(bounds.Max) > 0 {
		r.mistake(e, "%s has its minimum above its maximum: swap them", e.name)
	}
	return bounds
}

// readContent reads a string or bytes.
func (r *commandReader) readContent(e, encoding *element, t *telecommand.Type) {
	if encoding.name == "StringDataEncoding" {
		r.readStringEncoding(encoding, t)
	} else {
		t.Bits, t.Size = r.sizeIn(r.need(encoding, "SizeInBits"))
	}
	if t.Bits < 0 { // As in Yamcs, it is as long as what is given.
		t.Bits, t.Size.Sizing = 0, telecommand.OwnSize
	}
	t.Kind = datatype.Bytes
	if familyOf(e) == "String" {
		t.Kind = datatype.Text
	}
	r.bitOrder(&t.Field, encoding)
	if lengths := e.child("SizeRangeInCharacters"); lengths != nil {
		t.Least = r.wholeOr(lengths, "minInclusive", 0, 0, math.MaxInt32)
		t.Most = r.wholeOr(lengths, "maxInclusive", 0, 1, math.MaxInt32)
	}
	if pattern := e.attribute("restrictionPattern"); pattern != "" {
		var err error
		t.Pattern, err = regexp.Compile(`^(?:` + pattern + `)$`)
		if err != nil {
			r.mistakeOf("a restrictionPattern that is not supported", e, "%v", err)
		}
	}
}

func (r *commandReader) readStringEncoding(e *element, t *telecommand.Type) {
	charset := strings.ToUpper(e.attribute("encoding"))
	form, known := charsets[charset]
	if !known {
		r.unsupported(e, "the string encoding %s", charset)
	}
	t.Kind, t.Form = datatype.Text, &form
	t.ASCII = strings.HasSuffix(charset, "ASCII")
	t.Marked = charset == "UTF-16" || charset == "UTF-32"
	if r.littleEndian(e) {
		r.makeLittleEndian(&t.Field, e)
	}
	size := e.child("Variable")
	if size == nil {
		size = r.need(e, "SizeInBits")
	}
	r.allowOnly(size, "Fixed", "FixedValue", "DynamicValue", "TerminationChar", "LeadingSize")
	terminator, tag := size.child("TerminationChar"), size.child("LeadingSize")
	switch {
	case tag != nil && terminator != nil:
		r.unsupported(size, "a string with both a LeadingSize and a TerminationChar")
	case tag != nil:
		form.TagBytes = r.tagBytes(tag)
	case terminator != nil:
		form.Terminator = r.terminator(terminator)
		if form.Terminator == nil {
			form.Terminator, _ = form.Characters("\x00") // Every charset has it.
		}
	default:
		form.Padded = true
	}
	t.Size.Sizing = telecommand.OwnSize
	if buffer := bufferSize(size); buffer != nil {
		t.Bits, t.Size = r.sizeIn(buffer)
	}
	if t.Bits == 0 && t.Size.Sizing == telecommand.FixedSize { // Yamcs takes 0 for no fixed size, in a string.
		t.Size.Sizing = telecommand.OwnSize
	}
	// The leading size counts towards the maximum, as in Yamcs. Where tools differ, the string is refused.
	t.Size.MaxBits = r.wholeOr(size, "maxSizeInBits", 0, 0, math.MaxInt32)
}
