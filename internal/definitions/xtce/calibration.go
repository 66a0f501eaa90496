package xtce

import (
	"cmp"
	"math"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// maxExponent bounds the degree of a polynomial.
const maxExponent = 64

// calibrate gives a field the calibration of its encoding. That is an Unknown one if it cannot be read, or if it
// depends on other parameters and is left for later.
func (r *reader) calibrate(l *leaf, encoding *element) {
	calibrator := encoding.child("DefaultCalibrator")
	hasContexts := len(encoding.child("ContextCalibratorList").all()) > 0
	if hasContexts || calibrator.child("MathOperationCalibrator", "ParameterInstanceRefOperand") != nil {
		l.field.Calibration = new(datatype.Calibration)
		l.meaning.calibrators = encoding
		return
	}
	read := func() { l.field.Calibration = r.calibrator(calibrator).Calibration }
	if !r.optional(l.meaning, dictionary.OmittedCalibration, read) {
		l.field.Calibration = new(datatype.Calibration)
	}
}

// calibrators reads those of an encoding in the order that they are tried: by context, and then the default.
func (r *reader) calibrators(encoding *element) (all []dictionary.Calibrator) {
	for _, e := range encoding.child("ContextCalibratorList").all() {
		c := r.calibrator(r.need(e, "Calibrator"))
		c.When = r.condition(r.need(e, "ContextMatch"))
		if c.Calibration == nil {
			c.Calibration = &datatype.Calibration{Polynomial: []float64{0, 1}}
		}
		all = append(all, c)
	}
	if c := r.calibrator(encoding.child("DefaultCalibrator")); c.Calibration != nil {
		all = append(all, c)
	}
	return all
}

// calibrator reads a Calibrator or a DefaultCalibrator. One that is absent or empty has no Calibration.
func (r *reader) calibrator(e *element) dictionary.Calibrator {
	r.allowOnly(e, "PolynomialCalibrator", "SplineCalibrator", "MathOperationCalibrator")
	for _, c := range e.all() {
		switch c.name {
		case "PolynomialCalibrator":
			return dictionary.Calibrator{Calibration: r.polynomial(c)}
		case "SplineCalibrator":
			return dictionary.Calibrator{Calibration: r.spline(c)}
		case "MathOperationCalibrator":
			return r.formula(c)
		}
	}
	return dictionary.Calibrator{}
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
