package xtce

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

// descriptive elements say nothing of a packet's bytes or values.
var descriptive = []string{
	"LongDescription", "AliasSet", "AncillaryDataSet", "ToString", "TimeAssociation", "ReferenceTime",
	"DefaultRateInStream", "RateInStreamSet", "ParameterProperties",
}

// allowOnly refuses any child that is neither listed nor descriptive.
func (r *reader) allowOnly(e *element, names ...string) {
	for _, c := range e.all() {
		if !slices.Contains(names, c.name) && !slices.Contains(descriptive, c.name) {
			r.unsupported(c, "%s", c.name)
		}
	}
}

// need returns a child, and records a mistake if it is absent.
func (r *reader) need(e *element, name string) *element {
	c := e.child(name)
	if c == nil && e != nil {
		r.mistake(e, "%s has no %s: add one", e.name, name)
	}
	return c
}

// flag reads a Boolean attribute.
func (r *reader) flag(e *element, name string, absent bool) bool {
	switch strings.ToLower(e.attribute(name)) {
	case "":
		return absent
	case "true", "1":
		return true
	case "false", "0":
		return false
	}
	r.mistake(e, "%s=%q is not a Boolean: write true or false", name, e.attribute(name))
	return absent
}

// realOr reads a number from an attribute that has a default.
func (r *reader) realOr(e *element, name string, absent float64) float64 {
	if e.attribute(name) == "" {
		return absent
	}
	return r.real(e, name)
}

// real reads a number from an attribute that is required.
func (r *reader) real(e *element, name string) float64 { return r.realOf(e, name, e.attribute(name)) }

// realOf reads text of an element as a number.
func (r *reader) realOf(e *element, name, text string) float64 {
	if whole, ok := numeral.ParseInteger(text); ok {
		x, _ := whole.Float64()
		return x
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) {
		r.mistake(e, "%s=%q in %s is not a number: write one such as -1.5 or 2e-3", name, text, e.name)
		return 0
	}
	return x
}

// whole reads text of an element as a whole number, which tools often write as 2.0.
func (r *reader) whole(e *element, what, text string, least, greatest int) int {
	n, err := numeral.ParseWithin(text, least, greatest)
	if err == nil {
		return n
	}
	x, floatErr := strconv.ParseFloat(text, 64)
	within := x >= float64(least) && x <= float64(greatest)
	if floatErr == nil && x == math.Trunc(x) && within {
		return int(x)
	}
	r.mistake(e, "%s in %s: %v: correct it", what, e.name, err)
	return least
}

// wholeOr reads a whole number from an attribute that has a default.
func (r *reader) wholeOr(e *element, name string, absent, least, greatest int) int {
	if text := e.attribute(name); text != "" {
		return r.whole(e, name, text, least, greatest)
	}
	return absent
}
