package xtce

import (
	"math"
	"math/big"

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

func (r *reader) validRange(l *leaf, of *element) {
	f := &l.field
	e := of.child("ValidRange")
	if e == nil {
		return
	}
	const applies = "validRangeAppliesToCalibrated" // on the range in XTCE 1.2, and on the type in 1.1
	bounds := r.interval(e)
	onCalibrated := f.Calibration != nil && r.flag(e, applies, r.flag(of, applies, true))
	if r.failure != nil {
		return
	}
	if onCalibrated && f.Calibration.Unknown() { // The field alone has no value to judge.
		l.meaning.bounds = &bounds
		return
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
