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

// failure is why something cannot be used.
type failure struct {
	mistake bool // it is among the problems already

	// Otherwise, this is what is not supported.
	feature string
	place   textfile.Place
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

// optional reads what a parameter can do without. If that is not supported, a notice gives the consequence and
// the parameter lives on. A mistake fails it as usual.
func (r *reader) optional(consequence string, read func()) (ok bool) {
	failed := r.attempt(read)
	switch {
	case failed == nil:
		return true
	case failed.mistake:
		r.fail(failed)
	default:
		r.notices.Addf(failed.place, "%s is not supported, so %s", failed.feature, consequence)
	}
	return false
}

// fail makes what is being read unusable, unless f is nil.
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
	r.fail(&failure{place: r.place(e), feature: fmt.Sprintf(format, args...)})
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
