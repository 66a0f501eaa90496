package xtce

import (
	"math"
	"math/big"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// interval reads a range. An exclusive bound becomes the next float inward.
func (r *reader) interval(e *element) datatype.Interval {
	i := datatype.Interval{
		Min: r.realOr(e, "minInclusive", math.Inf(-1)),
		Max: r.realOr(e, "maxInclusive", math.Inf(1)),
	}
	if e.attribute("minExclusive") != "" {
		i.Min = math.Nextafter(r.real(e, "minExclusive"), math.Inf(1))
	}
	if e.attribute("maxExclusive") != "" {
		i.Max = math.Nextafter(r.real(e, "maxExclusive"), math.Inf(-1))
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
	bounds := r.interval(e)
	onCalibrated := f.Calibration != nil && r.flag(e, applies, r.flag(of, applies, true))
	if onCalibrated && isUnsupported(f.Calibration) {
		return // There is no value to judge.
	}
	if !onCalibrated && f.Kind != datatype.Float {
		if restricted := restrictExactly(f, e); restricted {
			return
		}
	}
	f.Range = nil
	f.Bounds = &bounds
	f.RawBounds = !onCalibrated
}

// restrictExactly gives an integer field a range whose bounds are whole, so that a 64-bit value is not judged
// through a float. It reports whether it could.
func restrictExactly(f *datatype.Field, validRange *element) bool {
	lowest, highest := f.Extent()
	least, leastIsWhole := wholeBound(validRange, "min", lowest)
	greatest, greatestIsWhole := wholeBound(validRange, "max", highest)
	return leastIsWhole && greatestIsWhole && f.Restrict(least, greatest)
}

// wholeBound reads the min or the max of a range. It is ok if that is absent, or inclusive and whole.
func wholeBound(validRange *element, end string, absent *big.Int) (bound *big.Int, ok bool) {
	if inclusive := validRange.attribute(end + "Inclusive"); inclusive != "" {
		return numeral.ParseInteger(inclusive)
	}
	return absent, validRange.attribute(end+"Exclusive") == ""
}

// alarmStates folds XTCE's five levels into two.
var alarmStates = map[string]datatype.LimitState{
	"watch":    datatype.Warning,
	"warning":  datatype.Warning,
	"distress": datatype.Warning,
	"critical": datatype.Critical,
	"severe":   datatype.Critical,
}

func (r *reader) alarms(f *datatype.Field, of *element) {
	alarm := of.child("DefaultAlarm")
	r.optional("that alarm is never raised", func() {
		if list := of.child("ContextAlarmList"); len(list.all()) > 0 {
			r.unsupported(list, "%s", list.name)
		}
		r.allowOnly(alarm, "StaticAlarmRanges")
	})
	if r.wholeOr(alarm, "minViolations", 1, 0, math.MaxInt32) > 1 {
		r.notices.Addf(r.place(alarm),
			"minViolations is not supported, so the alarm is raised by the first value outside its range")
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
		f.Limits.Alarms = append(f.Limits.Alarms, datatype.Alarm{
			State:    state,
			Interval: r.interval(e),
			Inside:   ranges.attribute("rangeForm") == "inside",
		})
	}
}
