package telecommand

import (
	"errors"
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
)

func (t *Type) parseArray(text string, a *account) (datum, error) {
	items, err := splitList(text, "[]")
	if err == nil {
		items, err = t.checkCount(items, a)
	}
	if err != nil {
		return datum{}, t.refusal(text, err)
	}
	d := datum{present: true, parts: make([]datum, len(items))}
	for i, item := range items {
		item, err = unquote(item)
		if err == nil {
			d.parts[i], err = t.Element.parse(item, a)
		}
		if err != nil {
			return datum{}, fmt.Errorf("element %d: %w", i, err)
		}
		d.width += d.parts[i].width
		if d.width > MaxBits {
			return datum{}, errTooLarge
		}
	}
	if !t.varies {
		d.width = t.width
	}
	return d, nil
}

// checkCount returns the items that are to be sent.
func (t *Type) checkCount(items []string, a *account) ([]string, error) {
	switch {
	case t.Size.Sizing != FixedSize:
		return items, t.checkLength(len(items), "element")
	case len(items) == t.Count, len(items) < t.Count && t.PadsShort:
		return items, nil
	case len(items) > t.Count && t.Overflow == Truncate:
		a.notef("it has %d elements, and is cut to %d", len(items), t.Count)
		return items[:t.Count], nil
	}
	return nil, fmt.Errorf("has %s", phrase.Count(len(items), "element"))
}

func (t *Type) parseRecord(text string, a *account) (datum, error) {
	members, err := splitRecord(text)
	if err != nil {
		return datum{}, t.refusal(text, err)
	}
	r := newRequest(t.slots, "member", a)
	r.prefix = a.name + "."
	name := a.name
	r.take(members)
	a.name = name
	if r.mistakes != nil {
		return datum{}, errors.New(strings.Join(r.mistakes, "; "))
	}
	d := datum{present: true, parts: r.data}
	for _, part := range d.parts {
		d.width += part.width
	}
	return d, nil
}
