package telecommand

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

// mostMistakes bounds the mistakes that are listed for one request.
const mostMistakes = 32

// request gives each of some siblings its value: what was given, its default, or the size that it holds.
type request struct {
	*account
	slots  []slot
	noun   string // what a sibling is called
	prefix string // goes before a sibling's name in a note

	data     []datum
	texts    []*string // what was given for each, or nil
	order    []int     // the slots that were given, in that order
	mistakes []string
}

func newRequest(slots []slot, noun string, a *account) *request {
	n := len(slots)
	return &request{
		account: a,
		slots:   slots,
		noun:    noun,
		data:    make([]datum, n),
		texts:   make([]*string, n),
		order:   make([]int, 0, n),
	}
}

func (r *request) failf(format string, args ...any) {
	if len(r.mistakes) < mostMistakes {
		r.mistakes = append(r.mistakes, fmt.Sprintf(format, args...))
	}
}

// take leaves every datum present, or records a mistake.
func (r *request) take(given []Given) {
	for i := 0; i < len(given) && len(r.mistakes) < mostMistakes; i++ {
		r.takeOne(&given[i])
	}
	for i := range r.slots {
		if r.texts[i] == nil {
			r.takeDefault(i)
		}
	}
	if r.mistakes != nil {
		return
	}
	for i := range r.slots {
		if r.slots[i].counter != none {
			r.settleSize(i)
		}
	}
}

func (r *request) takeOne(given *Given) {
	i := r.find(given.Name)
	if i == none {
		return
	}
	s := &r.slots[i]
	if r.texts[i] != nil {
		r.failf("%s is given twice: give it once", s.Name)
		return
	}
	r.texts[i] = &given.Text
	r.name = r.prefix + s.Name
	d, err := s.Type.parse(given.Text, r.account)
	switch {
	case err != nil:
		r.failf("%s: %v", s.Name, err)
	case s.Role == Derived || s.filled:
		r.notef("it is filled in, and the value given is not used")
		r.data[i] = s.preset
	default:
		r.data[i] = d
		r.order = append(r.order, i)
	}
}

// find returns the slot that can be given under a name, or none after recording why.
func (r *request) find(name string) int {
	for i := range r.slots {
		if s := &r.slots[i]; s.Name == name && s.Role != Assigned {
			return i
		}
	}
	var alike []int
	assigned := false
	for i := range r.slots {
		switch s := &r.slots[i]; {
		case !strings.EqualFold(s.Name, name):
		case s.Role == Assigned:
			assigned = true
		default:
			alike = append(alike, i)
		}
	}
	switch {
	case len(alike) == 1:
		return alike[0]
	case len(alike) > 1:
		r.failf("%s may be %s or %s: give its letter case", name, r.slots[alike[0]].Name, r.slots[alike[1]].Name)
	case assigned:
		r.failf("the definition fixes %s: leave it out", name)
	default:
		r.failf("there is no %s %.60q: %s", r.noun, name, r.suggest(name))
	}
	return none
}

func (r *request) suggest(name string) string {
	var names []string
	for i := range r.slots {
		if s := &r.slots[i]; s.Role != Assigned && !s.filled && (!s.fixed || s.required()) {
			names = append(names, s.Name)
		}
	}
	if names == nil {
		return "it takes none"
	}
	return phrase.Suggest(name, names)
}

func (r *request) takeDefault(i int) {
	s := &r.slots[i]
	r.data[i] = s.preset
	switch {
	case s.preset.present:
		r.notes = append(r.notes, s.presetSays.notes...)
		r.hazards = append(r.hazards, s.presetSays.hazards...)
	case s.counts:
	case s.badDefault != nil:
		r.failf("%s is missing, and its default cannot be used: %v", s.Name, s.badDefault)
	default:
		r.failf("%s is missing: give %s", s.Name, s.Type.accepts())
	}
}

// settleSize makes a Counted value and its counter agree. A counter that has no value yet is worked out.
func (r *request) settleSize(i int) {
	s, d := &r.slots[i], &r.data[i]
	size := &s.Type.Size
	needed, unit := d.width, "bit"
	if s.Type.isArray() && !size.InBits {
		needed, unit = len(d.parts), "element"
	}
	counter, count := &r.slots[s.counter], &r.data[s.counter]
	if !count.present {
		if (needed-size.Intercept)%size.Slope != 0 {
			r.failf("%s has %s, which no value of %s gives: it counts in steps of %d",
				s.Name, phrase.Count(needed, unit), counter.Name, size.Slope)
			return
		}
		worked, err := counter.Type.parseCount((needed - size.Intercept) / size.Slope)
		if err != nil {
			r.failf("%s has a size that %s cannot hold: %v", s.Name, counter.Name, err)
		}
		*count = worked
		return
	}
	stated := size.of(counter.Type, count)
	switch {
	case stated == needed:
	case !s.Type.isArray() && counter.Role != Derived && s.Type.holdsInBuffer(d, stated):
		d.width = stated
		d.content = d.content[:min(len(d.content), stated/8)]
	default:
		r.failf("%s has %s, and %s=%s stands for %d: make them agree",
			s.Name, phrase.Count(needed, unit), counter.Name, counter.Type.AppendRaw(nil, count.raw), stated)
	}
}

// parseCount is parse for a size that is worked out. A size is never clamped or cut, whatever the type allows.
func (t *Type) parseCount(n int) (datum, error) {
	strict := Type{Field: t.Field, Whole: true, Ranges: t.Ranges, RawRanges: t.RawRanges}
	labelled := t.review(new(account), func(l *Label) bool { return l.Value == Integer(int64(n)) })
	if t.Labels != nil && !labelled {
		return datum{}, t.refusal(strconv.Itoa(n), errNoLabel)
	}
	return strict.parse(strconv.Itoa(n), new(account))
}

// of returns the size that a counter's value stands for. One that no packet can hold is just past MaxBits.
func (s *Size) of(counter *Type, count *datum) int {
	size := counter.Float64(count.raw)*float64(s.Slope) + float64(s.Intercept)
	return int(max(min(size, MaxBits+1), -1))
}

// holdsInBuffer reports whether a text or bytes may be padded to some bits. A full buffer needs no terminator.
func (t *Type) holdsInBuffer(d *datum, bits int) bool {
	needed := d.width
	if t.Form != nil && t.Form.TagBytes == 0 && !t.Terminated {
		needed -= 8 * len(t.Form.Terminator)
	}
	return bits >= needed && bits%8 == 0 && (t.Size.MaxBits == 0 || bits <= t.Size.MaxBits)
}
