package cosmos

import (
	"cmp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// giveStates gives a field some states, with the alarms of their colours. After a fault it gives none.
func giveStates(f *datatype.Field, states []state) *fault {
	if len(states) == 0 {
		return nil
	}
	if f.Kind == datatype.Bytes {
		return faultf(states[0].place, causeUnsupported, "a BLOCK is shown as its bytes: make it a STRING or a number")
	}
	l := labeller{field: f, taken: map[datatype.Raw]bool{}}
	alarms := map[string]datatype.LimitState{}
	for _, s := range withoutRepeatedLabels(states) {
		if why := l.add(s); why != nil {
			return why
		}
		if s.alarm != datatype.NoLimits {
			alarms[s.label] = s.alarm
		}
	}
	slices.SortFunc(l.literals, func(a, b datatype.Literal) int { return cmp.Compare(a.First, b.First) })
	f.Literals = l.literals
	f.Open = true
	if l.states.ByValue != nil || l.states.ByText != nil || l.states.Other != "" {
		f.States = &l.states
	}
	if len(alarms) > 0 {
		f.Limits = &datatype.Limits{ByLabel: alarms}
	}
	return nil
}

// withoutRepeatedLabels lets a later state replace an earlier one of its label.
func withoutRepeatedLabels(states []state) (kept []state) {
	indexOf := map[string]int{}
	for _, s := range states {
		if i, repeated := indexOf[s.label]; repeated {
			kept[i] = s
			continue
		}
		indexOf[s.label] = len(kept)
		kept = append(kept, s)
	}
	return kept
}

// labeller collects the labels of a field. Of two for one value, the first is kept.
type labeller struct {
	field    *datatype.Field
	literals []datatype.Literal // for an integer with no conversion, which a float could not hold exactly
	taken    map[datatype.Raw]bool
	states   datatype.States // for any other field, and for ANY
}

func (l *labeller) add(s state) *fault {
	if s.value.text == "ANY" {
		l.states.Other = cmp.Or(l.states.Other, s.label)
		return nil
	}
	if l.field.Kind == datatype.Text {
		l.states.ByText = withFirst(l.states.ByText, s.value.text, s.label)
		return nil
	}
	value, isNumber := s.value.real()
	switch {
	case !isNumber:
		return faultf(s.place, causeMistake, "%q is not a number: write it like 12, 0x1F or -0.5, or write ANY",
			s.value.text)
	case l.field.Kind == datatype.Float || l.field.Calibration != nil:
		l.states.ByValue = withFirst(l.states.ByValue, value, s.label)
	default:
		l.addLiteral(s)
	}
	return nil
}

// addLiteral passes over a value that the field can never have.
func (l *labeller) addLiteral(s state) {
	n, isWhole := s.value.whole()
	least, greatest := l.field.Extent()
	if !isWhole || n.Cmp(least) < 0 || n.Cmp(greatest) > 0 {
		return
	}
	raw := datatype.Raw(n.Uint64())
	if n.Sign() < 0 {
		raw = datatype.Raw(n.Int64())
	}
	if !l.taken[raw] {
		l.taken[raw] = true
		l.literals = append(l.literals, datatype.Literal{Name: s.label, First: int64(raw), Last: int64(raw)})
	}
}

// withFirst adds a label to a map, which may be nil, unless the value has one.
func withFirst[V comparable](labels map[V]string, value V, label string) map[V]string {
	if labels == nil {
		labels = map[V]string{}
	}
	labels[value] = cmp.Or(labels[value], label)
	return labels
}
