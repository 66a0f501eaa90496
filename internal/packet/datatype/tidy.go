package datatype

import (
	"math"
	"sort"
	"strconv"
)

const (
	// tidyDigits is how many significant digits a tidy number may always have. A float64 has nearly 16.
	tidyDigits = 14
	// exactPowers is the greatest power of ten that a float64 holds exactly.
	exactPowers = 22
	epsilon     = 0x1p-52
	// longCount is a raw value so great that a step of one comes near the error of the arithmetic.
	longCount = 1 << 46
)

// Tidy takes the calibrated value of raw, and returns the short decimal that it stands for.
//
// Neither 0.001 nor most products of it can be held in binary, so -9 × 0.001 comes out as -0.009000000000000001.
// A value is replaced only if a short decimal lies within the error of the arithmetic that made it, so that no
// digit that meant something is lost.
func (f *Field) Tidy(raw Raw, calibrated float64) float64 {
	x := f.Float64(raw)
	if f.Calibration == nil || f.Kind != Float && math.Abs(x) >= longCount {
		return calibrated
	}
	return f.Calibration.tidy(x, calibrated)
}

// TidyCalibrated is Tidy of Calibrated, for a field that has a calibration, in less time.
func (f *Field) TidyCalibrated(raw Raw) float64 {
	x, terms := f.Float64(raw), f.Calibration.Polynomial
	if terms == nil || math.Abs(x) >= longCount {
		return f.Tidy(raw, f.Calibration.Apply(x))
	}
	return shorten(applyPolynomial(terms, x), sizeOfTerms(terms, x), errorOfTerms(terms))
}

func (c *Calibration) tidy(x, y float64) float64 {
	const someRoundings = 4 * epsilon
	terms := c.Polynomial
	switch {
	case c.Spline != nil:
		next := max(sort.Search(len(c.Spline)-1, func(i int) bool { return c.Spline[i].Raw > x }), 1)
		size := max(math.Abs(y), math.Abs(c.Spline[next-1].Calibrated), math.Abs(c.Spline[next].Calibrated))
		return shorten(y, size, someRoundings)
	case terms != nil:
	case c.Segments != nil:
		firstAbove := sort.Search(len(c.Segments), func(i int) bool { return c.Segments[i].From > x })
		terms = c.Segments[max(firstAbove-1, 0)].Polynomial
	default: // How it was worked out is not known.
		return shorten(y, math.Abs(y), someRoundings)
	}
	return shorten(y, sizeOfTerms(terms, x), errorOfTerms(terms))
}

// sizeOfTerms adds up a polynomial's terms without their signs. Terms that cancel leave the error of the terms:
// 0.01 × 27316 - 273.15 gives 0.010000000000047748.
func sizeOfTerms(terms []float64, x float64) (size float64) {
	for i := len(terms) - 1; i >= 0; i-- {
		size = size*math.Abs(x) + math.Abs(terms[i])
	}
	return size
}

// errorOfTerms is the relative error of a product and a sum for each power.
func errorOfTerms(terms []float64) float64 { return 2 * epsilon * float64(max(len(terms)-1, 1)) }

// placesByExponent has, for each exponent of a float64, the decimal places of tidyDigits digits or one more.
var placesByExponent = func() (places [1 << 11]int16) {
	const bias, log10Of2 = 1023, math.Ln2 / math.Ln10
	for exponent := range places {
		places[exponent] = int16(tidyDigits - 1 - math.Floor(float64(exponent-bias)*log10Of2))
	}
	return places
}()

var powersOfTen = func() (powers [exactPowers + 1]float64) {
	for n := range powers {
		powers[n] = math.Pow10(n)
	}
	return powers
}()

// shorten rounds y where a number of some size has its last tidy digit, unless that moves it by more than a
// relative error of that size.
func shorten(y, size, relativeError float64) float64 {
	const fractionBits = 52
	var short float64
	switch places := int(placesByExponent[math.Float64bits(size)>>fractionBits%(1<<11)]); {
	case y == 0:
		return 0
	case places < 0: // It is vast, infinite or NaN.
		return y
	case places > exactPowers:
		short, _ = strconv.ParseFloat(strconv.FormatFloat(y, 'f', places, 64), 64)
	default:
		short = math.RoundToEven(y*powersOfTen[places]) / powersOfTen[places]
	}
	if math.Abs(short-y) <= relativeError*size {
		return short + 0 // The sum makes 0 of -0.
	}
	return y
}
