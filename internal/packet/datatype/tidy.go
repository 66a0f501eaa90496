package datatype

import (
	"math"
	"sort"
	"strconv"
)

const (
	// tidyDigits is how many significant digits a tidy number has at most. A float64 has nearly 16.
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
	isLongCount := f.Kind != Float && math.Abs(x) >= longCount
	if isLongCount || calibrated == math.Trunc(calibrated) || math.IsNaN(calibrated) {
		return calibrated
	}
	size, steps := f.Calibration.workings(x, calibrated)
	short := roundToDigitsOf(calibrated, size)
	switch {
	case math.Abs(short-calibrated) > steps*epsilon*size:
		return calibrated
	case short == 0:
		return 0 // Not -0.
	}
	return short
}

// workings returns the size of the numbers that went into y, and how many roundings of that size it may be off by.
// Terms that cancel leave the error of the terms: 0.01 × 27316 - 273.15 gives 0.010000000000047748.
func (c *Calibration) workings(x, y float64) (size, steps float64) {
	const ofAnyOther = 4
	if c == nil || c.Formula != nil || c.Apply(x) != y { // Another parameter may have chosen another calibration.
		return math.Abs(y), ofAnyOther
	}
	terms := c.Polynomial
	switch {
	case c.Spline != nil:
		next := sort.Search(len(c.Spline)-1, func(i int) bool { return c.Spline[i].Raw > x })
		next = max(next, 1)
		return max(math.Abs(y), math.Abs(c.Spline[next-1].Calibrated), math.Abs(c.Spline[next].Calibrated)), ofAnyOther
	case terms == nil:
		firstAbove := sort.Search(len(c.Segments), func(i int) bool { return c.Segments[i].From > x })
		terms = c.Segments[max(firstAbove-1, 0)].Polynomial
	}
	for i := len(terms) - 1; i >= 0; i-- {
		size = size*math.Abs(x) + math.Abs(terms[i])
	}
	return size, 2 * float64(max(len(terms)-1, 1)) // for each product and each sum
}

// roundToDigitsOf rounds y at the place where a number of some size has its last tidy digit.
func roundToDigitsOf(y, size float64) float64 {
	if math.IsInf(size, 0) {
		return y
	}
	// The binary exponent gives the decimal one, or one less, far faster than a logarithm does.
	const log10Of2 = math.Ln2 / math.Ln10
	_, binary := math.Frexp(size)
	decimal := int(math.Floor(float64(binary-1) * log10Of2))
	if size >= math.Pow10(decimal+1) {
		decimal++
	}
	places := tidyDigits - 1 - decimal
	switch {
	case places < 0:
		return y
	case places > exactPowers:
		short, _ := strconv.ParseFloat(strconv.FormatFloat(y, 'f', places, 64), 64)
		return short
	}
	scale := math.Pow10(places)
	return math.Round(y*scale) / scale
}
