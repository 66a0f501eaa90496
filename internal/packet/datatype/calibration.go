package datatype

import (
	"math"
	"sort"
)

// Point is one corner of a spline.
type Point struct{ Raw, Calibrated float64 }

// Segment is a polynomial that holds from one raw value up to the next segment's.
type Segment struct {
	From       float64
	Polynomial []float64
}

// Calibration turns a raw number into one in engineering units, by a polynomial, a spline, segments or a formula.
// One with none of them stands for a calibration that the raw value is not enough to compute, and gives NaN.
type Calibration struct {
	Polynomial  []float64 // the coefficient of x⁰ first
	Spline      []Point   // at least two, in ascending order of Raw
	Stepped     bool      // the spline holds each point's value up to the next, and does not interpolate
	Extrapolate bool      // the spline goes on past its ends; otherwise it gives NaN there
	Segments    []Segment // in ascending order of From; the first also serves below its own
	Formula     Formula
}

// Unknown reports whether c stands for a calibration that cannot be computed. c may be nil.
func (c *Calibration) Unknown() bool {
	return c != nil && c.Polynomial == nil && c.Spline == nil && c.Segments == nil && c.Formula == nil
}

// Apply returns the calibrated value of x.
func (c *Calibration) Apply(x float64) float64 {
	switch {
	case c.Spline != nil:
		return c.applySpline(x)
	case c.Polynomial != nil:
		return applyPolynomial(c.Polynomial, x)
	case c.Segments != nil:
		firstAbove := sort.Search(len(c.Segments), func(i int) bool { return c.Segments[i].From > x })
		return applyPolynomial(c.Segments[max(firstAbove-1, 0)].Polynomial, x)
	case c.Formula != nil:
		return c.Formula.Apply(x, nil)
	}
	return math.NaN()
}

func applyPolynomial(coefficients []float64, x float64) float64 {
	y := 0.0
	for i := len(coefficients) - 1; i >= 0; i-- {
		y = y*x + coefficients[i]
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
