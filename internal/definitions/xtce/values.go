package xtce

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

const maxExponent = 64

// required marks an attribute that has no default.
var required = math.NaN()

// costing runs read, and if that meets what is not supported, reports that only `loss` is lost.
func (r *reader) costing(loss string, read func()) (ok bool) {
	f := r.attempt(read)
	switch {
	case f == nil:
	case f.mistake:
		r.fail(f)
	default:
		r.notices.Addf(textfile.Place{File: r.path, Line: f.line}, "%s is not supported, so %s", f.feature, loss)
	}
	return f == nil
}

func (r *reader) calibration(encoding *element) (c *datatype.Calibration) {
	if !r.costing("parameters of this type have no calibrated value: Watch and `extract --raw` give their raw one", func() {
		if list := encoding.child("ContextCalibratorList"); len(list.all()) > 0 {
			r.unsupported(list, "%s", list.name)
		}
		calibrator := encoding.child("DefaultCalibrator")
		r.only(calibrator, "PolynomialCalibrator", "SplineCalibrator")
		if e := calibrator.child("PolynomialCalibrator"); e != nil {
			c = r.polynomial(e)
		} else if e := calibrator.child("SplineCalibrator"); e != nil {
			c = r.spline(e)
		}
	}) {
		return new(datatype.Calibration)
	}
	return c
}

func (r *reader) polynomial(e *element) *datatype.Calibration {
	r.only(e, "Term")
	r.need(e, "Term")
	var coefficients []float64
	for _, term := range e.children {
		if term.name != "Term" {
			continue
		}
		exponent := r.real(term, "exponent", required)
		if exponent != math.Trunc(exponent) || exponent < 0 || exponent > maxExponent {
			r.unsupported(term, "a Term with the exponent %g", exponent)
			continue
		}
		coefficients = append(coefficients, make([]float64, max(int(exponent)+1-len(coefficients), 0))...)
		coefficients[int(exponent)] += r.real(term, "coefficient", required)
	}
	return &datatype.Calibration{Polynomial: coefficients}
}

func (r *reader) spline(e *element) *datatype.Calibration {
	r.only(e, "SplinePoint")
	order := r.count(e, "order", 1, 0, math.MaxInt32)
	c := &datatype.Calibration{Stepped: order == 0, Extrapolate: r.flag(e, "extrapolate", false)}
	for _, point := range e.children {
		if point.name != "SplinePoint" {
			continue
		}
		if own := r.count(point, "order", order, 0, math.MaxInt32); own != order && own != 1 || order > 1 {
			r.unsupported(e, "a SplineCalibrator of order %d, or of mixed orders,", max(own, order))
		}
		c.Spline = append(c.Spline, datatype.Point{Raw: r.real(point, "raw", required), Calibrated: r.real(point, "calibrated", required)})
	}
	if len(c.Spline) < 2 {
		r.mistake(e, "a SplineCalibrator needs two points or more: add some")
	}
	slices.SortStableFunc(c.Spline, func(a, b datatype.Point) int { return cmp.Compare(a.Raw, b.Raw) })
	return c
}

// timeScale applies the scale and offset of a time type's Encoding. The value stays a count of its units.
func (r *reader) timeScale(f *datatype.Field, e *element) {
	if e == nil {
		return
	}
	f.Unit = cmp.Or(e.attribute("units"), "seconds")
	if scale, offset := r.real(e, "scale", 1), r.real(e, "offset", 0); f.Calibration == nil && (scale != 1 || offset != 0) {
		f.Calibration = &datatype.Calibration{Polynomial: []float64{offset, scale}}
	}
}

func (r *reader) literals(list *element) (literals []datatype.Literal) {
	value := func(e *element, text string) int64 {
		n, ok := numeral.ParseInteger(text)
		if !ok || !n.IsInt64() {
			r.mistake(e, "%q is not the value of an Enumeration: write a whole number, such as 10 or 0x0A", text)
			return 0
		}
		return n.Int64()
	}
	for _, e := range list.all() {
		first := e.attribute("value")
		literals = append(literals, datatype.Literal{Name: e.attribute("label"), First: value(e, first), Last: value(e, cmp.Or(e.attribute("maxValue"), first))})
	}
	slices.SortStableFunc(literals, func(a, b datatype.Literal) int { return cmp.Compare(a.First, b.First) })
	kept := literals[:0]
	for _, l := range literals {
		if n := len(kept); n > 0 && l.First <= kept[n-1].Last && r.failure == nil {
			r.notices.Addf(r.place(list), "the labels %q and %q share the value %d, and the first is used", kept[n-1].Name, l.Name, l.First)
			l.First = kept[n-1].Last + 1
		}
		if l.First <= l.Last {
			kept = append(kept, l)
		}
	}
	return kept
}

// boolean takes any value but 0 as true.
func boolean(f *datatype.Field, e *element) {
	no, yes := cmp.Or(e.attribute("zeroStringValue"), "False"), cmp.Or(e.attribute("oneStringValue"), "True")
	f.Literals = []datatype.Literal{{Name: no}, {Name: yes, First: 1, Last: math.MaxInt64}}
	f.Boolean, f.Unchecked, f.Calibration = true, true, nil
}

func (r *reader) interval(e *element) datatype.Interval {
	i := datatype.Interval{Min: r.real(e, "minInclusive", math.Inf(-1)), Max: r.real(e, "maxInclusive", math.Inf(1))}
	if e.attribute("minExclusive") != "" {
		i.Min = math.Nextafter(r.real(e, "minExclusive", required), math.Inf(1))
	}
	if e.attribute("maxExclusive") != "" {
		i.Max = math.Nextafter(r.real(e, "maxExclusive", required), math.Inf(-1))
	}
	if i.Min > i.Max {
		r.mistake(e, "%s has its minimum above its maximum: swap them", e.name)
	}
	return i
}

func (r *reader) validRange(f *datatype.Field, of *element) {
	e := of.child("ValidRange")
	if e == nil {
		return
	}
	const applies = "validRangeAppliesToCalibrated" // on the range in XTCE 1.2, and on the type in 1.1
	bounds, raw := r.interval(e), f.Calibration == nil || !r.flag(e, applies, r.flag(of, applies, true))
	if !raw && f.Calibration.Polynomial == nil && f.Calibration.Spline == nil {
		return
	}
	// Whole bounds on a raw integer are kept whole, so that a 64-bit value is judged exactly.
	least, greatest := f.Extent()
	bound := func(name string, absent *big.Int) (*big.Int, bool) {
		if e.attribute(name+"Inclusive") == "" {
			return absent, e.attribute(name+"Exclusive") == ""
		}
		return numeral.ParseInteger(e.attribute(name + "Inclusive"))
	}
	least, wholeLeast := bound("min", least)
	greatest, wholeGreatest := bound("max", greatest)
	if !raw || f.Kind == datatype.Float || !wholeLeast || !wholeGreatest || !f.Restrict(least, greatest) {
		f.Range, f.Bounds, f.RawBounds = nil, &bounds, raw
	}
}

// alarmStates folds XTCE's five levels into two.
var alarmStates = map[string]datatype.LimitState{
	"watch": datatype.Warning, "warning": datatype.Warning, "distress": datatype.Warning, "critical": datatype.Critical, "severe": datatype.Critical,
}

func (r *reader) alarms(f *datatype.Field, of *element) {
	alarm := of.child("DefaultAlarm")
	r.costing("that alarm is never raised", func() {
		if list := of.child("ContextAlarmList"); len(list.all()) > 0 {
			r.unsupported(list, "%s", list.name)
		}
		r.only(alarm, "StaticAlarmRanges")
	})
	if r.count(alarm, "minViolations", 1, 0, math.MaxInt32) > 1 {
		r.notices.Addf(r.place(alarm), "minViolations is not supported, so the alarm is raised by the first value outside its range")
	}
	ranges := alarm.child("StaticAlarmRanges")
	for _, e := range ranges.all() {
		state, known := alarmStates[strings.ToLower(strings.TrimSuffix(e.name, "Range"))]
		if !known {
			continue
		}
		if f.Limits == nil {
			f.Limits = new(datatype.Limits)
		}
		f.Limits.Alarms = append(f.Limits.Alarms, datatype.Alarm{State: state, Interval: r.interval(e), Inside: ranges.attribute("rangeForm") == "inside"})
	}
}
