package datatype

import (
	"math"
	"sort"
)

// Point is one corner of a spline.
type Point struct{ Raw, Calibrated float64 }

// Calibration turns a raw number into one in engineering units, by a polynomial or by
// a spline. One with neither stands for a calibration that cannot be computed, and gives NaN.
type Calibration struct {
	Polynomial  []float64 // the coefficient of x⁰ first
	Spline      []Point   // at least two, in ascending order of Raw
	Stepped     bool      // the spline holds each point's value up to the next, and does not interpolate
	Extrapolate bool      // the spline goes on past its ends; otherwise it gives NaN there
}

// Apply returns the calibrated value of x.
func (c *Calibration) Apply(x float64) float64 {
	switch {
	case c.Spline != nil:
		return c.applySpline(x)
	case c.Polynomial == nil:
		return math.NaN()
	}
	y := 0.0
	for i := len(c.Polynomial) - 1; i >= 0; i-- {
		y = y*x + c.Polynomial[i]
	}
	return y
}

func (c *Calibration) applySpline(x float64) float64 {
	points := c.Spline
	outside := x < points[0].Raw || x > points[len(points)-1].Raw
	if outside && !c.Extrapolate {
		return math.NaN()
	}
	firstAbove := sort.Search(len(points), func(i int) bool { return points[i].Raw > x })
	at := max(firstAbove-1, 0)
	if c.Stepped || points[at].Raw == x {
		return points[at].Calibrated
	}
	at = min(at, len(points)-2) // Past the end, the last segment goes on.
	from, to := points[at], points[at+1]
	return from.Calibrated + (x-from.Raw)*(to.Calibrated-from.Calibrated)/(to.Raw-from.Raw)
}

// Calibrated returns raw in engineering units, or as it is if the field has no calibration.
func (f *Field) Calibrated(raw Raw) float64 {
	if f.Calibration == nil {
		return f.Float64(raw)
	}
	return f.Calibration.Apply(f.Float64(raw))
}

// Interval is a span of numbers, both ends included. An open end is an infinity.
type Interval struct{ Min, Max float64 }

// Unbounded returns the interval of all numbers.
func Unbounded() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Contains reports whether x lies in the interval.
func (i Interval) Contains(x float64) bool { return i.Min <= x && x <= i.Max }

// LimitState is where a value stands against its limits.
type LimitState uint8

// The limit states, from the mildest.
const (
	NoLimits LimitState = iota
	Nominal
	Warning
	Critical
)

// Alarm is raised by a calibrated value outside an interval, or by one inside it if Inside.
type Alarm struct {
	State    LimitState
	Interval Interval
	Inside   bool
}

// Limits are a field's alarms. A value that raises one is still valid.
type Limits struct{ Alarms []Alarm }

// LimitState returns the state of the worst alarm that raw raises.
func (f *Field) LimitState(raw Raw) LimitState {
	if f.Limits == nil {
		return NoLimits
	}
	value := f.Calibrated(raw)
	if math.IsNaN(value) {
		return NoLimits
	}
	state := Nominal
	for _, alarm := range f.Limits.Alarms {
		if alarm.Interval.Contains(value) == alarm.Inside {
			state = max(state, alarm.State)
		}
	}
	return state
}
