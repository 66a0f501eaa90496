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

// component is one part of a record or an array, as an aggregate sees it.
type component struct {
	name        string // a field's name or an element's index
	path        string
	first, last int // its fields
}

// assign makes an Ada value, such as `(Value => 42)`, the default of fields
// first to last, which are all that lies under a path.
func (r *Record) assign(s *scope, first, last int, path string, value tokens, depth int) error {
	if value.peek() == "<>" && !slices.Contains(r.HasDefault[first:last], false) {
		return nil
	}
	f := &r.Type.Fields[first]
	if last == first+1 && f.Name == path {
		r.HasDefault[first] = true
		return r.assignField(s, f, value)
	}
	if depth > dictionary.MaxDepth {
		return errors.New("the value nests too deep")
	}
	components := r.components(first, last, path)
	names := make([]string, len(components))
	for i, c := range components {
		names[i] = c.name
	}
	values, err := distribute(value, names)
	for i := 0; err == nil && i < len(components); i++ {
		err = r.assign(s, components[i].first, components[i].last, components[i].path, values[i], depth+1)
	}
	return err
}

func (r *Record) components(first, last int, path string) (components []component) {
	for i := first; i < last; i++ {
		name := r.Type.Fields[i].Name
		end := len(name)
		if next := strings.IndexAny(name[min(len(path)+1, end):], ".["); next >= 0 {
			end = len(path) + 1 + next
		}
		if n := len(components); n > 0 && components[n-1].path == name[:end] {
			components[n-1].last++
		} else {
			components = append(components, component{strings.Trim(name[len(path):end], ".[]"), name[:end], i, i + 1})
		}
	}
	return components
}

// distribute returns the value that an aggregate gives each component: by position, by name, or as `others`.
func distribute(aggregate tokens, names []string) ([]tokens, error) {
	associations, ok := aggregate.group()
	if !ok || len(aggregate) > 0 {
		return nil, fmt.Errorf("a list in parentheses is needed, such as (%s => 0)", names[0])
	}
	values := make([]tokens, len(names))
	for position, association := range associations {
		arrow := slices.IndexFunc(association, func(t string) bool { return t == "=>" || t == "(" || t == "[" })
		if arrow < 0 || association[arrow] != "=>" {
			if position >= len(names) {
				return nil, fmt.Errorf("there are %d values for %d components: remove the extra ones", len(associations), len(names))
			}
			values[position] = association
			continue
		}
		choices := association[:arrow]
		for i, choice := range choices {
			from := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, choice) })
			to := from + 1
			switch {
			case choice == "|" || choice == "..":
				continue
			case strings.EqualFold(choice, "others"):
				from, to = 0, len(names)
			case from < 0:
				return nil, fmt.Errorf("there is no component %s: %s", choice, phrase.Suggest(choice, names))
			case i >= 2 && choices[i-1] == "..":
				from = max(slices.Index(names, choices[i-2]), 0)
			}
			for j := from; j < to; j++ {
				if values[j] == nil {
					values[j] = association[arrow+1:]
				}
			}
		}
	}
	if missing := slices.IndexFunc(values, func(t tokens) bool { return t == nil }); missing >= 0 {
		return nil, fmt.Errorf("%s has no value: add it", names[missing])
	}
	return values, nil
}

func (r *Record) assignField(s *scope, f *datatype.Field, value tokens) error {
	if !f.Kind.Numeric() {
		if f.Kind == datatype.Text && strings.HasPrefix(value.peek(), `"`) {
			return f.Set(r.Defaults, []string{strings.Trim(value.peek(), `"`)})
		}
		return r.assignField(s, f.Octets(), value)
	}
	values := []tokens{value}
	if f.Count > 0 {
		indexes := make([]string, f.Count)
		for i := range indexes {
			indexes[i] = strconv.Itoa(i)
		}
		var err error
		if values, err = distribute(value, indexes); err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	var raw datatype.Raw
	for i, element := range values {
		if i == 0 || !slices.Equal(element, values[i-1]) {
			var err error
			if raw, err = rawOf(s, f, element); err != nil {
				return fmt.Errorf("%s: %w", f.ElementName(i), err)
			}
		}
		f.Write(r.Defaults, i, raw)
	}
	return nil
}

func rawOf(s *scope, f *datatype.Field, expression tokens) (datatype.Raw, error) {
	value, err := s.evaluator(f.Literals).whole(expression)
	if err != nil {
		return 0, fmt.Errorf("%w: give %s", err, f.Accepts())
	}
	if f.Kind == datatype.Float {
		return f.Parse(strconv.FormatFloat(nearest(value, f.Bits), 'g', -1, 64))
	}
	return f.Parse(value.RatString())
}
