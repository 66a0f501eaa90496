package adamant

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// component is a record, an array, or one part of one, as an Ada aggregate sees it.
// A Record has its nested types flattened, so a component is a run of fields whose names start alike.
type component struct {
	name       string // a field's name or an element's index
	path       string // what its fields' names start with, as in Rates[1].X
	first, end int    // its fields are Fields[first:end]
}

// assign makes an Ada value, such as `(Value => 42)`, the default of a component.
func (r *Record) assign(s *scope, c component, value tokens, depth int) error {
	keepsDefault := value.peek() == "<>" && !slices.Contains(r.HasDefault[c.first:c.end], false)
	if keepsDefault {
		return nil
	}
	f := &r.Type.Fields[c.first]
	if isOneField := c.end == c.first+1 && f.Name == c.path; isOneField {
		r.HasDefault[c.first] = true
		return r.assignField(s, f, value)
	}
	if depth > dictionary.MaxDepth {
		return errors.New("the value nests too deep")
	}
	parts := r.partsOf(c)
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.name
	}
	values, err := distribute(value, names)
	if err != nil {
		return err
	}
	for i, part := range parts {
		if err := r.assign(s, part, values[i], depth+1); err != nil {
			return err
		}
	}
	return nil
}

// partsOf returns the components that lie directly within one.
func (r *Record) partsOf(whole component) (parts []component) {
	for i := whole.first; i < whole.end; i++ {
		path := oneStepBelow(whole.path, r.Type.Fields[i].Name)
		if n := len(parts); n > 0 && parts[n-1].path == path {
			parts[n-1].end++
			continue
		}
		name := strings.Trim(path[len(whole.path):], ".[]")
		parts = append(parts, component{name: name, path: path, first: i, end: i + 1})
	}
	return parts
}

// oneStepBelow extends a path by one step towards a field: from Rates towards Rates[1].X, it gives Rates[1].
func oneStepBelow(path, fieldName string) string {
	from := min(len(path)+1, len(fieldName)) // past the dot or the bracket that opens the step
	if next := strings.IndexAny(fieldName[from:], ".["); next >= 0 {
		return fieldName[:from+next]
	}
	return fieldName
}

// distribute returns the value that an aggregate gives each component: by position, by name, or as `others`.
func distribute(aggregate tokens, names []string) ([]tokens, error) {
	associations, ok := aggregate.group()
	if !ok || len(aggregate) > 0 {
		return nil, fmt.Errorf("a list in parentheses is needed, such as (%s => 0)", names[0])
	}
	values := make([]tokens, len(names))
	for position, association := range associations {
		choices, value, named := cutArrow(association)
		switch {
		case named:
			if err := giveToChoices(values, names, choices, value); err != nil {
				return nil, err
			}
		case position < len(names):
			values[position] = association
		default:
			return nil, fmt.Errorf("there are %d values for %d components: remove the extra ones",
				len(associations), len(names))
		}
	}
	if missing := slices.IndexFunc(values, func(t tokens) bool { return t == nil }); missing >= 0 {
		return nil, fmt.Errorf("%s has no value: add it", names[missing])
	}
	return values, nil
}

// cutArrow splits `CHOICES => VALUE`. An arrow behind a bracket belongs to an inner aggregate.
func cutArrow(association tokens) (choices, value tokens, found bool) {
	for i, token := range association {
		if opensGroup(token) {
			break
		}
		if token == "=>" {
			return association[:i], association[i+1:], true
		}
	}
	return nil, nil, false
}

// giveToChoices gives a value to the components that `A | B`, `0 .. 3` or `others` names, unless they have one.
func giveToChoices(values []tokens, names []string, choices, value tokens) error {
	for i, choice := range choices {
		from := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, choice) })
		to := from + 1
		endsRange := i >= 2 && choices[i-1] == ".."
		switch {
		case choice == "|" || choice == "..":
			continue
		case strings.EqualFold(choice, "others"):
			from, to = 0, len(names)
		case from < 0:
			return fmt.Errorf("there is no component %s: %s", choice, phrase.Suggest(choice, names))
		case endsRange:
			from = max(slices.Index(names, choices[i-2]), 0)
		}
		for j := from; j < to; j++ {
			if values[j] == nil {
				values[j] = value
			}
		}
	}
	return nil
}

func (r *Record) assignField(s *scope, f *datatype.Field, value tokens) error {
	if !f.Kind.Numeric() {
		if f.Kind == datatype.Text && strings.HasPrefix(value.peek(), `"`) {
			return f.Set(r.Defaults, []string{strings.Trim(value.peek(), `"`)})
		}
		return r.assignField(s, f.Octets(), value)
	}
	values, err := elementValues(f, value)
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name, err)
	}
	var raw datatype.Raw
	for i, element := range values {
		repeats := i > 0 && slices.Equal(element, values[i-1]) // A long run from `others` is worked out once.
		if !repeats {
			raw, err = rawOf(s, f, element)
			if err != nil {
				return fmt.Errorf("%s: %w", f.ElementName(i), err)
			}
		}
		f.Write(r.Defaults, i, raw)
	}
	return nil
}

// elementValues returns the expression for each of a field's elements.
func elementValues(f *datatype.Field, value tokens) ([]tokens, error) {
	if f.Count == 0 {
		return []tokens{value}, nil
	}
	indexes := make([]string, f.Count)
	for i := range indexes {
		indexes[i] = strconv.Itoa(i)
	}
	return distribute(value, indexes)
}

func rawOf(s *scope, f *datatype.Field, expression tokens) (datatype.Raw, error) {
	value, err := s.evaluator(f.Literals).whole(expression)
	if err != nil {
		return 0, fmt.Errorf("%w: give %s", err, f.Accepts())
	}
	if f.Kind == datatype.Float {
		return f.Parse(strconv.FormatFloat(nearestFloat(value.Rat, f.Bits), 'g', -1, 64))
	}
	return f.Parse(value.RatString())
}
