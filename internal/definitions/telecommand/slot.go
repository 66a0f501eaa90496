package telecommand

import (
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// none is the index or the offset of what is not there, or is not known.
const none = -1

// slot is a parameter among its siblings, which are the parameters of a command or the members of a record.
type slot struct {
	*Parameter
	preset     datum // its default, if present
	presetText string
	presetSays account
	badDefault error // why its default cannot be used, so that it has to be given

	counter int  // the sibling that holds its size, or none
	counts  bool // it holds a sibling's size, so it can be worked out

	// The rest is only for a command's own parameters.
	start  int  // where its only entry is, if that never moves; or none
	placed bool // it has an entry
	fixed  bool // it is in the header, or identifies the command
	filled bool // it is within the count and the length
	room   bool // a checksum may go in it
}

func (s *slot) required() bool { return !s.preset.present && !s.counts }

func (s *slot) framing() bool { return s.room || s.fixed && s.preset.present }

// Causes of findings.
const (
	causeType       = "an argument that cannot be encoded"
	causeAssignment = "a fixed value that its argument does not take"
	causeCounter    = "a size that cannot be worked out"
)

func newSlots(parameters []*Parameter) ([]slot, error) {
	slots := make([]slot, len(parameters))
	named := map[string]bool{}
	for i, p := range parameters {
		if err := p.Type.prepare(); err != nil {
			return nil, &Finding{Cause: causeType, Detail: fmt.Sprintf("%s: %v", p.Name, err)}
		}
		if p.Role != Assigned {
			if named[p.Name] {
				return nil, &Finding{Cause: "two arguments of one name", Detail: "rename one " + p.Name}
			}
			named[p.Name] = true
		}
		s := &slots[i]
		*s = slot{Parameter: p, counter: none, start: none}
		s.readDefault()
		if p.Role == Assigned && s.badDefault != nil {
			return nil, &Finding{Cause: causeAssignment, Detail: fmt.Sprintf("%s: %v", p.Name, s.badDefault)}
		}
	}
	for i := range slots {
		if err := linkCounter(slots, &slots[i]); err != nil {
			return nil, err
		}
	}
	return slots, nil
}

func (s *slot) readDefault() {
	if s.Default == nil {
		s.readMemberDefaults()
		return
	}
	s.presetSays = account{name: s.Name, trusting: s.TrustDefault}
	s.preset, s.badDefault = s.Type.parse(*s.Default, &s.presetSays)
	if s.badDefault == nil {
		s.presetText = s.Type.retype(*s.Default, &s.preset)
	}
}

// readMemberDefaults gives a record a default if each of its members has one.
func (s *slot) readMemberDefaults() {
	if !s.Type.isRecord() || slices.ContainsFunc(s.Type.slots, func(m slot) bool { return m.required() }) {
		return
	}
	s.presetSays = account{name: s.Name}
	preset, err := s.Type.parse("{}", &s.presetSays)
	if err == nil {
		s.preset, s.presetText = preset, "{}"
	}
}

func linkCounter(slots []slot, s *slot) error {
	if s.Type.Size.Sizing != Counted {
		return nil
	}
	from := s.Type.Size.From
	s.counter = slices.IndexFunc(slots, func(sibling slot) bool { return sibling.Name == from })
	if s.counter == none {
		return &Finding{Cause: causeCounter, Detail: fmt.Sprintf("%s has no %s beside it", s.Name, from)}
	}
	counter := &slots[s.counter]
	if t := counter.Type; !t.isNumber() || t.Kind == datatype.Float || t.Calibration != nil {
		detail := fmt.Sprintf("that of %s is %s, which is not an integer without a conversion", s.Name, from)
		return &Finding{Cause: causeCounter, Detail: detail}
	}
	counter.counts = true
	// A default can be the size of a buffer, which a shorter text is padded to. An array is never padded.
	if counter.Role == Derived || counter.Role != Assigned && s.Type.isArray() {
		counter.forgetDefault()
	}
	return nil
}

func (s *slot) forgetDefault() {
	s.preset = datum{}
	s.presetText = ""
	s.presetSays = account{}
}
