package xtce

import (
	"path"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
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
	path     string // from below the top one, as "Payload/Camera/"
	absolute string // as "/Craft/Payload/Camera"
	parent   *system
	systems  map[string]*system
	named    [kindCount]map[string]*element
}

// index records the names that a SpaceSystem declares, and those of the ones within it.
func (r *reader) index(e *element, parent *system) {
	s := &system{parent: parent, absolute: parent.absolute + "/" + e.attribute("name"), systems: map[string]*system{}}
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
				r.byPath[k][item.path()] = append(r.byPath[k][item.path()], item)
			}
		}
	}
	for _, c := range e.children {
		if c.name == "SpaceSystem" {
			r.index(c, s)
		}
	}
	r.leaveOutUnread(e)
}

// leaveOutUnread reports what a SpaceSystem defines that is not read.
func (r *reader) leaveOutUnread(e *element) {
	leaveOut := func(item *element, name, cause string) {
		r.LeaveOut(dictionary.Omission{Kind: dictionary.OmittedOther, Name: name, Cause: cause, Place: item.place()})
	}
	for _, c := range slices.Concat(e.children, e.child("TelemetryMetaData").all()) {
		switch c.name {
		case "include":
			leaveOut(c, "what is included from "+c.attribute("href"), "XInclude is not supported")
		case "AlgorithmSet", "StreamSet", "MessageSet":
			for _, item := range c.children {
				leaveOut(item, "the "+item.name+" "+item.attribute("name"), c.name+" is not supported")
			}
		}
	}
}

func (r *reader) declare(s *system, k kind, item *element) {
	s.adopt(item)
	switch name := item.attribute("name"); {
	case item.name == "ParameterRef": // It declares nothing.
	case name == "" && k != containerKind:
		r.Notices.Addf(item.place(), "%s has no name, so nothing can use it: give it one", item.name)
	case s.named[k][name] != nil:
		first := s.named[k][name]
		r.Notices.Addf(item.place(), "there is already a %s called %s, on line %d: rename one of them",
			kindNames[k], name, first.line)
		first.twin = item
		r.declared[k] = append(r.declared[k], item)
	default:
		s.named[k][name] = item
		r.declared[k] = append(r.declared[k], item)
		r.byPath[k][item.path()] = append(r.byPath[k][item.path()], item)
	}
}

// adopt makes a system the start of all references within an element.
func (s *system) adopt(e *element) {
	e.system = s
	for _, c := range e.children {
		s.adopt(c)
	}
}

// find follows an absolute or a relative reference within a file. A relative one is also tried from each
// enclosing system.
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

// find follows a reference in an element, in its own file first and then in the others. It returns nil if that
// names nothing, and records a mistake if it names two things.
func (r *reader) find(k kind, from *element, reference string) *element {
	found := from.system.find(k, reference)
	if found != nil {
		r.needOnlyOne(from, reference, found, found.twin)
		return found
	}
	for s := from.system; s != nil; s = s.parent {
		if strings.HasPrefix(reference, "/") && s.parent != nil {
			continue
		}
		candidates := r.byPath[k][path.Join("/", s.absolute, reference)]
		if len(candidates) == 0 {
			continue
		}
		found = candidates[0]
		other := found.twin
		if len(candidates) > 1 {
			other = candidates[1]
		}
		r.needOnlyOne(from, reference, found, other)
		if found.file != from.file {
			from.file.linked, found.file.linked = true, true
		}
		return found
	}
	return nil
}

func (r *reader) needOnlyOne(from *element, reference string, found, other *element) {
	if other != nil {
		r.mistakeOf("a reference to a name that is declared twice", from,
			"%s is declared at %s and at %s: remove or rename one of them", reference, found.place(), other.place())
	}
}

// resolve follows the reference in an attribute. It returns nil after recording a mistake.
func (r *reader) resolve(k kind, e *element, attribute string) *element {
	reference := e.attribute(attribute)
	found := r.find(k, e, reference)
	if found == nil {
		r.mistakeOf("a reference to a "+kindNames[k]+" that does not exist", e, "%s=%q in %s: %s",
			attribute, reference, e.name, r.fixFor(k, reference))
	}
	return found
}

// maxSuggestions bounds the searches for a similar name, as each compares with every name.
const maxSuggestions = 20

func (r *reader) fixFor(k kind, reference string) string {
	if r.suggestions < maxSuggestions {
		r.suggestions++
		names := make([]string, len(r.declared[k]))
		for i, e := range r.declared[k] {
			names[i] = e.system.path + e.attribute("name")
			if strings.HasPrefix(reference, "/") {
				names[i] = e.path()
			}
		}
		if nearest, ok := phrase.Nearest(reference, names); ok {
			return "did you mean " + nearest + "?"
		}
	}
	return "correct the name, declare it in the " + setNames[k] + ", or give the file that does"
}
