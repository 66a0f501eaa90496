package xtce

import (
	"cmp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
)

// secondsIn has the units of time that are always of one length, which months and years are not.
var secondsIn = map[string]float64{
	"picoseconds":  1e-12,
	"nanoseconds":  1e-9,
	"microseconds": 1e-6,
	"milliseconds": 1e-3,
	"seconds":      1,
	"minutes":      60,
	"hours":        3600,
	"days":         86400,
}

// time reads the Encoding and the ReferenceTime of a type, if it is a time. The value stays a count of its units.
func (r *reader) time(l *leaf, of *element) {
	f, encoding := &l.field, of.child("Encoding")
	units := cmp.Or(encoding.attribute("units"), "seconds")
	scale := r.realOr(encoding, "scale", 1)
	offset := r.realOr(encoding, "offset", 0)
	if unit := secondsIn[strings.ToLower(units)]; unit != 0 && of.name == "AbsoluteTimeParameterType" {
		clock := &dictionary.Clock{Scale: scale * unit, Offset: offset * unit, Calibrated: f.Calibration != nil}
		clock.Epoch = epochOf(of.child("ReferenceTime", "Epoch"))
		if clock.Epoch == nil {
			l.meaning.offsetFrom = of.child("ReferenceTime", "OffsetFrom")
		}
		if clock.Epoch != nil || l.meaning.offsetFrom != nil {
			l.meaning.clock = clock
		}
	}
	if encoding == nil {
		return
	}
	f.Unit = units
	isIdentity := scale == 1 && offset == 0
	if f.Calibration == nil && !isIdentity {
		f.Calibration = &datatype.Calibration{Polynomial: []float64{offset, scale}}
	}
}

// epochOf reads TAI, J2000, UNIX, GPS, a date or a date and time, as --time does. It returns nil for anything else.
func epochOf(e *element) *timecode.Code {
	if e == nil || strings.ContainsAny(e.text, ", ") {
		return nil
	}
	epoch := e.text
	if !strings.Contains(epoch, ":") {
		epoch = strings.TrimSuffix(epoch, "Z") // XML lets a date have a time zone.
	}
	code, err := timecode.Parse("cuc,epoch=" + epoch)
	if err != nil {
		return nil
	}
	return code
}
