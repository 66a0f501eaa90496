package xtce

import (
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// meaning is what a type says of its values beyond its field. Parts of that refer to other parameters, which may
// refer back, so those are read once all parameters of the containers have been.
type meaning struct {
	calibrators *element // the data encoding, if its calibration depends on other parameters
	alarms      *element // the ContextAlarmList
	labels      []datatype.Literal
	bounds      *datatype.Interval // of a value that calibrators give
	clock       *dictionary.Clock
	offsetFrom  *element // the reference to the time that clock counts from

	linked  bool
	context *dictionary.Context
	losses  []loss
}

// loss is a calibration or an alarm that the parameters of a type go without.
type loss struct {
	kind dictionary.OmissionKind
	why  *failure
}

// optional reads what a parameter can do without, and reports whether it could.
func (r *reader) optional(m *meaning, kind dictionary.OmissionKind, read func()) (ok bool) {
	failed := r.attempt(read)
	if failed != nil {
		m.losses = append(m.losses, loss{kind, failed})
	}
	return failed == nil
}

// readMeanings gives each part its context and its clock. These may draw in further parts.
func (r *reader) readMeanings() {
	for i := 0; i < len(r.parts); i++ {
		p := r.parts[i]
		if !p.meaning.linked {
			r.link(p.meaning, p.element)
		}
		p.Context = p.meaning.context
		p.Clock = p.meaning.clock
	}
}

func (r *reader) link(m *meaning, at *element) {
	m.linked = true
	if m.offsetFrom != nil {
		if failed := r.attempt(func() { m.clock.After = r.operand(m.offsetFrom).Parameter }); failed != nil {
			m.clock = nil
		}
	}
	if m.calibrators == nil && m.alarms == nil {
		return
	}
	m.context = &dictionary.Context{Bounds: m.bounds, Place: at.place()}
	if m.calibrators != nil {
		var calibrators []dictionary.Calibrator
		if r.optional(m, dictionary.OmittedCalibration, func() { calibrators = r.calibrators(m.calibrators) }) {
			m.context.Calibrators = calibrators
		}
	}
	for _, e := range m.alarms.all() {
		var when *dictionary.Condition
		if r.optional(m, dictionary.OmittedAlarm, func() { when = r.condition(r.need(e, "ContextMatch")) }) {
			m.context.Alarms = append(m.context.Alarms, dictionary.ContextLimits{When: when, Limits: r.limits(m, e)})
		}
	}
}

func (r *reader) reportParts() {
	for _, p := range r.parts {
		for _, lost := range p.meaning.losses {
			r.LeaveOut(lost.why.omission(lost.kind, p.Name))
		}
	}
}
