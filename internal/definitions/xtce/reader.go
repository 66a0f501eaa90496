// Package xtce reads the telemetry of an XTCE 1.1 or 1.2 file.
//
// A mistake, such as a reference to nothing, fails the load. A feature that is
// not supported is refused by name and line in a notice, and costs only what
// needs it: the containers whose layout it decides, or else just a calibration
// or an alarm.
package xtce

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

type reader struct {
	path              string
	timed             bool
	problems, notices *textfile.Problems

	declared   [kinds][]*element
	namesakes  map[string]int // how many parameters have each name
	types      map[*element]*dataType
	parameters map[parameterKey]*instance
	containers map[*element]*container

	// failure is the first reason why what is being read cannot be used. See attempt.
	failure *failure
	depth   int
	leaves  int
}

// failure is why something cannot be used.
type failure struct {
	mistake bool // it is among the problems already
	line    int
	feature string
}

// Read returns the containers where decoding starts. With timed, the products carry the packet's time.
func Read(path string, text []byte, timed bool, problems, notices *textfile.Problems) []*dictionary.Container {
	root := parse(path, text, problems)
	if root == nil {
		return nil
	}
	r := &reader{path: path, timed: timed, problems: problems, notices: notices, namesakes: map[string]int{},
		types: map[*element]*dataType{}, parameters: map[parameterKey]*instance{}, containers: map[*element]*container{}}
	if root.name != "SpaceSystem" {
		r.mistake(root, "the top element is %s, and XTCE's is SpaceSystem: check that this is the right file", root.name)
		return nil
	}
	r.index(root, &system{systems: map[string]*system{}})
	roots := r.readContainers()
	r.reviewUnused()
	return roots
}

// reviewUnused reports, as notices only, what is wrong with parameters and types that no container holds.
func (r *reader) reviewUnused() {
	r.problems = r.notices
	for _, p := range r.declared[parameterKind] {
		if ref := p.attribute("parameterTypeRef"); ref != "" && p.system.find(typeKind, ref) == nil {
			r.resolve(typeKind, p, "parameterTypeRef")
		}
	}
	for _, e := range r.declared[typeKind] {
		if r.types[e] == nil && (encodingOf(e) != nil || e.name == "ArrayParameterType") {
			if f := r.attempt(func() { r.dataType(e) }); f != nil && !f.mistake {
				r.notices.Addf(textfile.Place{File: r.path, Line: f.line}, "%s is not supported; no packet needs it", f.feature)
			}
		}
	}
}

func (r *reader) place(e *element) textfile.Place { return textfile.Place{File: r.path, Line: e.line} }

// attempt returns the first failure within read, and keeps it from whatever is being read around it.
func (r *reader) attempt(read func()) *failure {
	outer := r.failure
	r.failure = nil
	read()
	outer, r.failure = r.failure, outer
	return outer
}

func (r *reader) fail(f *failure) {
	if r.failure == nil {
		r.failure = f
	}
}

func (r *reader) mistake(e *element, format string, args ...any) {
	r.problems.Addf(r.place(e), format, args...)
	r.fail(&failure{mistake: true})
}

func (r *reader) unsupported(e *element, format string, args ...any) {
	r.fail(&failure{line: e.line, feature: fmt.Sprintf(format, args...)})
}

// nested runs read one level down, unless that is too deep.
func (r *reader) nested(e *element, read func()) {
	if r.depth++; r.depth > dictionary.MaxDepth {
		r.mistake(e, "%s is nested over %d deep: flatten it", e.attribute("name"), dictionary.MaxDepth)
	} else {
		read()
	}
	r.depth--
}

// descriptive elements say nothing of a packet's bytes or values.
var descriptive = []string{"LongDescription", "AliasSet", "AncillaryDataSet", "ToString", "TimeAssociation", "ReferenceTime",
	"DefaultRateInStream", "RateInStreamSet", "ParameterProperties"}

// only refuses any child that is neither listed nor descriptive.
func (r *reader) only(e *element, names ...string) {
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

func (r *reader) flag(e *element, name string, absent bool) bool {
	switch text := strings.ToLower(e.attribute(name)); text {
	case "":
		return absent
	case "true", "1", "false", "0":
		return text == "true" || text == "1"
	}
	r.mistake(e, "%s=%q is not a Boolean: write true or false", name, e.attribute(name))
	return absent
}

// real reads an attribute. If absent is NaN the attribute is required.
func (r *reader) real(e *element, name string, absent float64) float64 {
	text := e.attribute(name)
	if text == "" && !math.IsNaN(absent) {
		return absent
	}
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
	if x, notReal := strconv.ParseFloat(text, 64); err != nil && notReal == nil && x == math.Trunc(x) && x >= float64(least) && x <= float64(greatest) {
		return int(x)
	}
	if err != nil {
		r.mistake(e, "%s in %s: %v: correct it", what, e.name, err)
		return least
	}
	return n
}

// count reads a whole-number attribute.
func (r *reader) count(e *element, name string, absent, least, greatest int) int {
	if text := e.attribute(name); text != "" {
		return r.whole(e, name, text, least, greatest)
	}
	return absent
}
