package xtce

import (
	"cmp"
	"math"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// maxExponent bounds the degree of a polynomial.
const maxExponent = 64

// calibration returns nil if an encoding has none, and an empty one, which gives no value, if it is not supported.
func (r *reader) calibration(encoding *element) (c *datatype.Calibration) {
	const consequence = "parameters of this type have no calibrated value: Watch and `extract --raw` give their raw one"
	ok := r.optional(consequence, func() {
		if list := encoding.child("ContextCalibratorList"); len(list.all()) > 0 {
			r.unsupported(list, "%s", list.name)
		}
		calibrator := encoding.child("DefaultCalibrator")
		r.allowOnly(calibrator, "PolynomialCalibrator", "SplineCalibrator")
		if e := calibrator.child("PolynomialCalibrator"); e != nil {
			c = r.polynomial(e)
		} else if e := calibrator.child("SplineCalibrator"); e != nil {
			c = r.spline(e)
		}
	})
	if !ok {
		return new(datatype.Calibration)
	}
	return c
}

// isUnsupported reports whether c stands for a calibration that was refused.
func isUnsupported(c *datatype.Calibration) bool {
	return c != nil && c.Polynomial == nil && c.Spline == nil
}

func (r *reader) polynomial(e *element) *datatype.Calibration {
	r.allowOnly(e, "Term")
	r.need(e, "Term")
	var coefficients []float64
	for _, term := range e.children {
		if term.name != "Term" {
			continue
		}
		exponent := r.real(term, "exponent")
		if exponent != math.Trunc(exponent) || exponent < 0 || exponent > maxExponent {
			r.unsupported(term, "a Term with the exponent %g", exponent)
			continue
		}
		for len(coefficients) <= int(exponent) {
			coefficients = append(coefficients, 0)
		}
		coefficients[int(exponent)] += r.real(term, "coefficient")
	}
	return &datatype.Calibration{Polynomial: coefficients}
}

func (r *reader) spline(e *element) *datatype.Calibration {
	r.allowOnly(e, "SplinePoint")
	order := r.wholeOr(e, "order", 1, 0, math.MaxInt32)
	c := &datatype.Calibration{Stepped: order == 0, Extrapolate: r.flag(e, "extrapolate", false)}
	for _, point := range e.children {
		if point.name != "SplinePoint" {
			continue
		}
		own := r.wholeOr(point, "order", order, 0, math.MaxInt32)
		mixed := own != order && own != 1 // 1 is the schema's default, and so says nothing.
		if order > 1 || mixed {
			r.unsupported(e, "a SplineCalibrator of order %d, or of mixed orders,", max(own, order))
		}
		c.Spline = append(c.Spline, datatype.Point{Raw: r.real(point, "raw"), Calibrated: r.real(point, "calibrated")})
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
	scale := r.realOr(e, "scale", 1)
	offset := r.realOr(e, "offset", 0)
	isIdentity := scale == 1 && offset == 0
	if f.Calibration == nil && !isIdentity {
		f.Calibration = &datatype.Calibration{Polynomial: []float64{offset, scale}}
	}
}
