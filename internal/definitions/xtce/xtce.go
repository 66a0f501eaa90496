// Package xtce reads the telemetry of an XTCE 1.1 or 1.2 file.
//
// A mistake, such as a reference to nothing, fails the load. A feature that is
// not supported is refused by name and line in a notice, and costs only what
// needs it: the containers whose layout it decides, or else just a calibration
// or an alarm. failure.go says how.
//
// Start reading at NewReader. A file is parsed into elements, and its names are indexed by space system. Then
// containers.go reads each container, which draws in parameters, and they their types and encodings.
package xtce

import (
	"bytes"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// Recognize takes any XML for XTCE.
func Recognize(start []byte) dictionary.Likeness {
	if bytes.HasPrefix(bytes.TrimSpace(start), []byte("<")) {
		return dictionary.Certain
	}
	return dictionary.Unlike
}

// NewReader returns a reader for which each file stands alone.
func NewReader(reading dictionary.Reading) dictionary.Reader {
	return dictionary.EachFile(func(path string, text []byte) (roots []*dictionary.Root) {
		r := &reader{
			path:            path,
			timed:           reading.Time != nil,
			problems:        reading.Problems,
			notices:         reading.Notices,
			parametersNamed: map[string]int{},
			types:           map[*element]*dataType{},
			parameters:      map[parameterKey]*instance{},
			containers:      map[*element]*container{},
		}
		for _, c := range r.read(text) {
			roots = append(roots, &dictionary.Root{Container: c, Time: reading.Time})
		}
		return roots
	})
}

// reader is the state of the reading of one file.
type reader struct {
	path              string
	timed             bool // the products carry the packet's time
	problems, notices *textfile.Problems

	declared        [kindCount][]*element // in the file's order
	parametersNamed map[string]int        // how many have each name, in all space systems

	// Each of these is read once, when it is first needed.
	types      map[*element]*dataType
	parameters map[parameterKey]*instance
	containers map[*element]*container

	failure   *failure // the first reason why what is being read cannot be used
	depth     int      // of the references that are being followed
	leafCount int      // of maxLeaves
}

// read returns the containers where decoding starts.
func (r *reader) read(text []byte) []*dictionary.Container {
	top := parse(r.path, text, r.problems)
	if top == nil {
		return nil
	}
	if top.name != "SpaceSystem" {
		r.mistake(top, "the top element is %s, and XTCE's is SpaceSystem: check that this is the right file", top.name)
		return nil
	}
	r.index(top, &system{systems: map[string]*system{}})
	roots := r.readContainers()
	r.reviewUnused()
	return roots
}

// reviewUnused reports, as notices only, what is wrong with parameters and types that no container holds.
func (r *reader) reviewUnused() {
	r.problems = r.notices
	for _, p := range r.declared[parameterKind] {
		if p.attribute("parameterTypeRef") != "" {
			r.resolve(typeKind, p, "parameterTypeRef") // for its complaint
		}
	}
	for _, e := range r.declared[typeKind] {
		couldBeInPacket := encodingOf(e) != nil || e.name == "ArrayParameterType"
		if r.types[e] != nil || !couldBeInPacket {
			continue
		}
		failed := r.attempt(func() { r.dataType(e) })
		if failed != nil && !failed.mistake {
			r.notices.Addf(failed.place, "%s is not supported; no packet needs it", failed.feature)
		}
	}
}

func (r *reader) place(e *element) textfile.Place { return textfile.Place{File: r.path, Line: e.line} }
