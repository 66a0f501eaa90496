package adamant

import (
	"cmp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// annotationKeys are what Umbilical adds to Adamant's products, fields and arrays.
var annotationKeys = []string{"units", "calibration", "limits"}

// annotated returns a packed type with the annotations of what uses it, which needs the type to have one field.
func annotated(t *datatype.Type, m yamlfile.Map) *datatype.Type {
	i := slices.IndexFunc(annotationKeys, func(key string) bool { return m.Get(key).Present() })
	if i < 0 {
		return t
	}
	if len(t.Fields) > 1 {
		key := annotationKeys[i]
		m.Get(key).Failf("%s has several fields: put %s on one of them, in its record's file", t.Name, key)
		return t
	}
	own := *t
	own.Fields = slices.Clone(t.Fields)
	annotate(&own.Fields[0], m)
	return &own
}

func annotate(f *datatype.Field, m yamlfile.Map) {
	f.Unit = cmp.Or(m.Get("units").Word(), f.Unit)
	calibration, limits := m.Get("calibration"), m.Get("limits")
	isNumber := f.Kind.Numeric() && f.Literals == nil
	if !isNumber && (calibration.Present() || limits.Present()) {
		m.Failf("only a number can have a calibration or limits: remove them")
		return
	}
	if calibration.Present() {
		f.Calibration = readCalibration(calibration.Map("polynomial", "spline", "extrapolate"))
	}
	if limits.Present() {
		f.Limits = readLimits(limits.Map("warning", "critical"))
	}
}

func readCalibration(m yamlfile.Map) *datatype.Calibration {
	c := &datatype.Calibration{Extrapolate: m.Get("extrapolate").Bool()}
	c.Polynomial = m.Get("polynomial").Floats()
	for _, point := range m.Get("spline").Items() {
		pair := point.Floats()
		if len(pair) != 2 {
			point.Failf("a point of a spline is a pair: write [RAW, CALIBRATED]")
			continue
		}
		next := datatype.Point{Raw: pair[0], Calibrated: pair[1]}
		if n := len(c.Spline); n > 0 && next.Raw <= c.Spline[n-1].Raw {
			point.Failf("the raw values of a spline must rise: sort its points")
		}
		c.Spline = append(c.Spline, next)
	}
	isPolynomial := c.Polynomial != nil && c.Spline == nil
	isSpline := c.Polynomial == nil && len(c.Spline) >= 2
	if m.IsMap() && !isPolynomial && !isSpline {
		m.Failf("a calibration is either `polynomial: [C0, C1, ...]` or a `spline` of two or more points: give one")
	}
	return c
}

var alarmLevels = []struct {
	key   string
	state datatype.LimitState
}{
	{key: "warning", state: datatype.Warning},
	{key: "critical", state: datatype.Critical},
}

func readLimits(m yamlfile.Map) *datatype.Limits {
	limits := new(datatype.Limits)
	for _, level := range alarmLevels {
		bounds := m.Get(level.key).Map("min", "max")
		interval := datatype.Unbounded()
		if bounds.Get("min").Present() {
			interval.Min = bounds.Get("min").Float()
		}
		if bounds.Get("max").Present() {
			interval.Max = bounds.Get("max").Float()
		}
		if interval.Min > interval.Max {
			bounds.Failf("min is above max: swap them")
		}
		if bounds.Present() {
			limits.Alarms = append(limits.Alarms, datatype.Alarm{State: level.state, Interval: interval})
		}
	}
	return limits
}
