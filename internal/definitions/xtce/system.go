package xtce

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

// kind is a sort of thing that a space system names.
type kind uint8

const (
	typeKind kind = iota
	parameterKind
	containerKind
	kindCount
)

var (
	setNames  = [kindCount]string{"ParameterTypeSet", "ParameterSet", "ContainerSet"}
	kindNames = [kindCount]string{"parameter type", "parameter", "container"}
)

// system is a SpaceSystem. The outermost has no name and holds only the file's top one.
type system struct {
	path    string // from below the top one, as "Payload/Camera/"
	parent  *system
	systems map[string]*system
	named   [kindCount]map[string]*element
}

// index records the names that a SpaceSystem declares, and those of the ones within it.
func (r *reader) index(e *element, parent *system) {
	s := &system{parent: parent, systems: map[string]*system{}}
	if parent.parent != nil {
		s.path = parent.path + e.attribute("name") + "/"
	}
	parent.systems[e.attribute("name")] = s
	for k := range kindCount {
		s.named[k] = map[string]*element{}
		for _, item := range e.child("TelemetryMetaData", setNames[k]).all() {
			r.declare(s, k, item)
		}
	}
	// Telemetry may use the parameters and types that are declared with the commands.
	for _, k := range []kind{typeKind, parameterKind} {
		for _, item := range e.child("CommandMetaData", setNames[k]).all() {
			if name := item.attribute("name"); s.named[k][name] == nil {
				s.adopt(item)
				s.named[k][name] = item
			}
		}
	}
	for _, c := range e.children {
		if c.name == "SpaceSystem" {
			r.index(c, s)
		}
	}
	for _, c := range slices.Concat(e.children, e.child("TelemetryMetaData").all()) {
		switch c.name {
		case "include", "AlgorithmSet", "StreamSet", "MessageSet":
			r.notices.Addf(r.place(c), "%s is not supported, and what it defines is left out", c.name)
		}
	}
}

func (r *reader) declare(s *system, k kind, item *element) {
	s.adopt(item)
	switch name := item.attribute("name"); {
	case item.name == "ParameterRef": // It declares nothing.
	case name == "":
		r.mistake(item, "%s has no name: give it one", item.name)
	case s.named[k][name] != nil:
		r.mistake(item, "there is already a %s called %s, on line %d: rename one of them",
			kindNames[k], name, s.named[k][name].line)
	default:
		s.named[k][name] = item
		r.declared[k] = append(r.declared[k], item)
		if k == parameterKind {
			r.parametersNamed[name]++
		}
	}
}

// adopt makes a system the start of all references within an element.
func (s *system) adopt(e *element) {
	e.system = s
	for _, c := range e.children {
		s.adopt(c)
	}
}

// find follows an absolute or a relative reference. A relative one is also tried from each enclosing system.
func (s *system) find(k kind, reference string) *element {
	for ; s != nil; s = s.parent {
		if strings.HasPrefix(reference, "/") && s.parent != nil {
			continue
		}
		if found := s.follow(k, reference); found != nil {
			return found
		}
	}
	return nil
}

// follow tries a reference from this system alone.
func (s *system) follow(k kind, reference string) *element {
	for s != nil {
		step, rest, more := strings.Cut(reference, "/")
		reference = rest
		switch {
		case !more:
			return s.named[k][step]
		case step == "..":
			s = s.parent
		case step != "." && step != "":
			s = s.systems[step]
		}
	}
	return nil
}

// resolve follows the reference in an attribute. It returns nil after recording a mistake.
func (r *reader) resolve(k kind, e *element, attribute string) *element {
	reference := e.attribute(attribute)
	found := e.system.find(k, reference)
	if found == nil {
		r.mistake(e, "%s=%q in %s names no %s: %s",
			attribute, reference, e.name, kindNames[k], r.fixFor(k, reference))
	}
	return found
}

func (r *reader) fixFor(k kind, reference string) string {
	const mostSuggestions = 20 // each compares with every name
	if r.problems.Count() < mostSuggestions {
		names := make([]string, len(r.declared[k]))
		for i, e := range r.declared[k] {
			names[i] = e.system.path + e.attribute("name")
		}
		if nearest, ok := phrase.Nearest(reference, names); ok {
			return "did you mean " + nearest + "?"
		}
	}
	return "correct the name, or declare it in the " + setNames[k]
}
