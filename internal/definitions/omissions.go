package definitions

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

// namesShown is how many of the things that share a cause are named in a summary.
const namesShown = 3

// omissionWords has, for each kind, the noun that counts it and the sentence that reports one by name.
var omissionWords = map[dictionary.OmissionKind]struct{ noun, sentence string }{
	dictionary.OmittedFile:        {"file", "the file %s is left out"},
	dictionary.OmittedPacket:      {"kind of packet", "the packet %s is left out"},
	dictionary.OmittedField:       {"field", "the field %s is left out"},
	dictionary.OmittedCalibration: {"calibration", "%s has only its raw value"},
	dictionary.OmittedAlarm:       {"alarm", "an alarm of %s is left out"},
	dictionary.OmittedOther:       {"other definition", "%s is left out"},
}

// describe words an omission as a notice, without its place.
func describe(o dictionary.Omission) string {
	text := fmt.Sprintf(omissionWords[o.Kind].sentence, o.Name) + ": " + o.Cause
	if o.Detail != "" {
		text += ": " + o.Detail
	}
	return text
}

// Omissions are what was left out of a database, in the order that it was met.
type Omissions []dictionary.Omission

// Count returns how many are of a kind.
func (all Omissions) Count(kind dictionary.OmissionKind) (n int) {
	for _, o := range all {
		if o.Kind == kind {
			n++
		}
	}
	return n
}

// ByCause returns a line for each kind and cause, with the costliest kinds first and then the commonest causes.
func (all Omissions) ByCause() (lines []string) {
	type key struct {
		kind  dictionary.OmissionKind
		cause string
	}
	var groups []Omissions
	indexOf := map[key]int{}
	for _, o := range all {
		i, known := indexOf[key{o.Kind, o.Cause}]
		if !known {
			i = len(groups)
			indexOf[key{o.Kind, o.Cause}] = i
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], o)
	}
	slices.SortStableFunc(groups, func(a, b Omissions) int {
		return cmp.Or(cmp.Compare(a[0].Kind, b[0].Kind), cmp.Compare(len(b), len(a)))
	})
	for _, group := range groups {
		first := group[0]
		lines = append(lines, fmt.Sprintf("%s: %s (%s; see %s)",
			phrase.Count(len(group), omissionWords[first.Kind].noun), first.Cause, group.someNames(), first.Place))
	}
	return lines
}

func (all Omissions) someNames() string {
	var names []string
	for _, o := range all {
		names = append(names, o.Name)
	}
	return phrase.Some(names, namesShown)
}
