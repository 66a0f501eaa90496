package telecommand

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Set is the commands of a database. It never changes, so goroutines may share it.
type Set struct {
	LeftOut []Finding // one for each command that could not be loaded
	Remarks []Finding // on those that were

	all     []*Command
	byName  map[string][]*member // by the short name in lower case
	byAPID  map[packed.APID][]*Command
	anyAPID []*Command
}

// member is a name that a set knows. One that is abstract or has a fault has no command.
type member struct {
	name, fullName string
	place          textfile.Place
	abstract       bool
	fault          *Finding
	command        *Command
}

// NewSet compiles some definitions. A fault costs only its command, whose name is kept: a short name that it shares
// with another stays ambiguous, and does not come to mean that other.
func NewSet(definitions []*Definition) *Set {
	s := &Set{byName: map[string][]*member{}, byAPID: map[packed.APID][]*Command{}}
	members := make([]*member, len(definitions))
	for i, d := range definitions {
		members[i] = &member{name: d.Name, fullName: d.FullName(), place: d.Place, abstract: d.Abstract, fault: d.Fault}
		key := strings.ToLower(d.Name)
		s.byName[key] = append(s.byName[key], members[i])
	}
	for i, d := range definitions {
		if !d.Abstract {
			s.add(members[i], d)
		}
	}
	slices.SortFunc(s.all, func(a, b *Command) int { return cmp.Compare(a.Name, b.Name) })
	return s
}

func (s *Set) add(m *member, d *Definition) {
	name := m.name
	for _, other := range s.byName[strings.ToLower(m.name)] {
		if other == m || other.abstract || other.name != m.name {
			continue
		}
		name = m.fullName
		if other.fullName == m.fullName {
			fix := "rename it, or that at " + other.place.String()
			m.fault = &Finding{Cause: "two commands of one name", Detail: fix}
		}
	}
	var remarks []Finding
	if m.fault == nil {
		var err error
		m.command, remarks, err = compile(d)
		errors.As(err, &m.fault)
	}
	if m.fault != nil {
		s.LeftOut = append(s.LeftOut, m.sign(*m.fault, name))
		return
	}
	for _, remark := range slices.Concat(d.Remarks, remarks) {
		s.Remarks = append(s.Remarks, m.sign(remark, name))
	}
	c := m.command
	c.Name = name
	s.all = append(s.all, c)
	if c.signature.fixesAPID() {
		s.byAPID[c.APID] = append(s.byAPID[c.APID], c)
	} else {
		s.anyAPID = append(s.anyAPID, c)
	}
}

// sign makes a finding the member's own.
func (m *member) sign(f Finding, name string) Finding {
	f.Command = name
	f.Place = cmp.Or(f.Place, m.place)
	return f
}

// All returns the commands that are not abstract and could be loaded, sorted by Name.
func (s *Set) All() []*Command { return s.all }

// Find returns the command of a short name, a full one, or the end of a full one. Letter case counts only where it
// decides.
func (s *Set) Find(name string) (*Command, error) {
	found := s.named(strings.TrimSpace(name))
	if len(found) == 0 {
		return nil, fmt.Errorf("there is no command %.80q: %s", name, s.suggest(name))
	}
	m := found[0]
	switch {
	case slices.ContainsFunc(found, func(other *member) bool { return other.fullName != m.fullName }):
		var names []string
		for _, candidate := range found {
			names = append(names, candidate.fullName)
		}
		return nil, fmt.Errorf("%s may be any of %s: give the full name", name, listSome(names))
	case m.abstract:
		return nil, fmt.Errorf("%s is abstract: other commands are built on it, and it cannot be sent", m.fullName)
	case m.fault != nil:
		return nil, fmt.Errorf("%s could not be loaded: %s: %w", m.fullName, cmp.Or(m.fault.Place, m.place), m.fault)
	}
	return m.command, nil
}

// named returns the members that a name fits best.
func (s *Set) named(name string) (found []*member) {
	lower := strings.ToLower(name)
	// A short name may hold a slash itself, so each end of the name is tried as one.
	for rest, more := lower, true; more; {
		for _, m := range s.byName[rest] {
			if endsPath(strings.ToLower(m.fullName), lower) {
				found = append(found, m)
			}
		}
		_, rest, more = strings.Cut(rest, "/")
	}
	found = prefer(found, func(m *member) bool { return endsPath(m.fullName, name) })
	return prefer(found, func(m *member) bool { return !m.abstract })
}

// endsPath reports whether a name is all of a full name, or its last steps.
func endsPath(fullName, name string) bool {
	before, ends := strings.CutSuffix(fullName, name)
	return ends && (before == "" || strings.HasSuffix(before, "/"))
}

// prefer returns the members that pass a test, or all of them if none does.
func prefer(members []*member, test func(*member) bool) []*member {
	if !slices.ContainsFunc(members, test) {
		return members
	}
	return slices.DeleteFunc(members, func(m *member) bool { return !test(m) })
}

func (s *Set) suggest(name string) string {
	names := make([]string, len(s.all))
	var fullNames []string
	for i, c := range s.all {
		names[i] = c.Name
		if c.Name != c.FullName {
			fullNames = append(fullNames, c.FullName)
		}
	}
	if nearest, ok := phrase.Nearest(name, fullNames); ok && strings.Contains(name, "/") {
		return "did you mean " + nearest + "?"
	}
	return phrase.Suggest(name, names)
}
