package xtce

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// The reader's methods return no errors. One that cannot go on sets r.failure and returns something harmless, so
// that a single run finds every mistake. A type, a parameter or a container is read within an attempt, and keeps
// the failure that it ends with. Whatever uses it later takes that failure on. That is how an unsupported encoding
// reaches exactly the containers that hold a parameter of its type.

// failure is why something cannot be used: a mistake, or a feature that is not supported.
type failure struct {
	cause, detail string // as in a dictionary.Omission
	place         textfile.Place
	sizeless      bool // it is a value that an algorithm reads, which alone knows its size
}

// aCycle is the cause of all failures by references that lead back to themselves.
const aCycle = "a cycle of references"

func (f *failure) String() string {
	if f.detail == "" {
		return f.cause
	}
	return f.cause + ": " + f.detail
}

// omission reports what the failure costs.
func (f *failure) omission(kind dictionary.OmissionKind, name string) dictionary.Omission {
	return dictionary.Omission{Kind: kind, Name: name, Cause: f.cause, Detail: f.detail, Place: f.place}
}

// attempt returns the first failure within read, and keeps it from whatever is being read around it.
func (r *reader) attempt(read func()) *failure {
	outer := r.failure
	r.failure = nil
	read()
	inner := r.failure
	r.failure = outer
	return inner
}

// fail makes what is being read unusable, unless f is nil.
func (r *reader) fail(f *failure) {
	if r.failure == nil {
		r.failure = f
	}
}

func (r *reader) mistake(e *element, format string, args ...any) {
	r.mistakeOf("a mistake in "+e.name, e, format, args...)
}

// mistakeOf records a mistake with a cause of its own. Only a first failure is reported with what it costs,
// so any further mistake becomes a notice.
func (r *reader) mistakeOf(cause string, e *element, format string, args ...any) {
	f := &failure{cause: cause, detail: fmt.Sprintf(format, args...), place: e.place()}
	if r.failure != nil {
		r.Notices.Addf(f.place, "%s", f)
	}
	r.fail(f)
}

func (r *reader) unsupported(e *element, format string, args ...any) {
	r.fail(&failure{cause: fmt.Sprintf(format, args...) + " is not supported", place: e.place()})
}

// nested runs read one level down, unless that is too deep.
func (r *reader) nested(e *element, read func()) {
	if r.depth >= dictionary.MaxDepth {
		r.mistake(e, "%s is nested over %d deep: flatten it", e.attribute("name"), dictionary.MaxDepth)
		return
	}
	r.depth++
	read()
	r.depth--
}
