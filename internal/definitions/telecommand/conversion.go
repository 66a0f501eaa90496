package telecommand

import (
	"math"
	"slices"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// convert returns the raw value of x, before any rounding.
//
// A cut toward zero turns an error in the last digit into a whole step. So a polynomial that is cut is summed as
// COSMOS sums it, term by term, and each product is rounded on its own, on processors that could fuse it too.
func (t *Type) convert(x float64) float64 {
	c := t.Calibration
	if t.Rounding != TowardZero || c.Polynomial == nil && c.Segments == nil {
		return c.Apply(x)
	}
	coefficients := c.Polynomial
	for i, segment := range c.Segments {
		if i == 0 || segment.From <= x {
			coefficients = segment.Polynomial
		}
	}
	sum, power := 0.0, 1.0
	for _, coefficient := range coefficients {
		sum += float64(coefficient * power)
		power *= x
	}
	return sum
}

// invert returns the value that converts to y. Only a straight line, or a spline that only rises or only falls,
// has such an inverse.
func (t *Type) invert(y float64) (x float64, ok bool) {
	c := t.Calibration
	switch {
	case isLine(c.Polynomial):
		x = (y - c.Polynomial[0]) / c.Polynomial[1]
	case c.Spline != nil && !c.Stepped:
		x = invertSpline(c, y)
	default:
		return 0, false
	}
	// The division leaves noise in the last digits, as in 0.30000000000000004.
	digits := 15
	if t.Kind == datatype.Float && t.Bits < 64 {
		digits = 7
	}
	x, err := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func isLine(coefficients []float64) bool {
	if len(coefficients) < 2 || coefficients[1] == 0 {
		return false
	}
	return !slices.ContainsFunc(coefficients[2:], func(c float64) bool { return c != 0 })
}

// invertSpline gives NaN if there is no inverse.
func invertSpline(c *datatype.Calibration, y float64) float64 {
	inverse := datatype.Calibration{Extrapolate: c.Extrapolate}
	for _, p := range c.Spline {
		inverse.Spline = append(inverse.Spline, datatype.Point{Raw: p.Calibrated, Calibrated: p.Raw})
	}
	points := inverse.Spline
	if points[0].Raw > points[1].Raw {
		slices.Reverse(points)
	}
	for i := 1; i < len(points); i++ {
		if points[i].Raw <= points[i-1].Raw {
			return math.NaN()
		}
	}
	return inverse.Apply(y)
}
