package telecommand

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// Arrays and records are typed as JSON. A shell strips quotes, so a word or a name may go without them, as in
// [ON, OFF] or {id: 0x10}. An item's text is read by the item's own type, which also bounds how deep they nest.

var errUnbalanced = errors.New("has a bracket or a quote that is not closed")

// splitList returns the items between a pair of brackets, such as "[]", still in any quotes.
func splitList(text, brackets string) (items []string, err error) {
	inside, opened := strings.CutPrefix(strings.TrimSpace(text), brackets[:1])
	inside, closed := strings.CutSuffix(inside, brackets[1:])
	if !opened || !closed {
		return nil, fmt.Errorf("is not between %s and %s", brackets[:1], brackets[1:])
	}
	if strings.TrimSpace(inside) == "" {
		return nil, nil
	}
	for more := true; more; {
		var item string
		item, inside, more, err = cutOutside(inside, ',')
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

// cutOutside is strings.Cut for a separator that is outside all quotes and brackets.
func cutOutside(text string, separator byte) (before, after string, found bool, err error) {
	depth, quoted := 0, false
	for i := 0; i < len(text) && depth >= 0; i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == separator && depth == 0:
			return text[:i], text[i+1:], true, nil
		}
	}
	if quoted || depth != 0 {
		return "", "", false, errUnbalanced
	}
	return text, "", false, nil
}

// unquote returns the text of an item or of a member's name.
func unquote(item string) (text string, err error) {
	item = strings.TrimSpace(item)
	switch {
	case item == "" || item == "null":
		return "", errors.New("there is no value")
	case item[0] == '\'':
		return "", fmt.Errorf("%.60s is in single quotes: use double ones, as JSON does", item)
	case item[0] != '"':
		return item, nil
	case json.Unmarshal([]byte(item), &text) != nil:
		return "", fmt.Errorf("%.60s is not a string as JSON writes one", item)
	}
	return text, nil
}

// splitRecord returns the members that are given, in order.
func splitRecord(text string) ([]Given, error) {
	items, err := splitList(text, "{}")
	if err != nil {
		return nil, err
	}
	members := make([]Given, len(items))
	for i, item := range items {
		name, value, _, _ := cutOutside(item, ':') // splitList has seen that the item is balanced.
		var nameErr, valueErr error
		members[i].Name, nameErr = unquote(name)
		members[i].Text, valueErr = unquote(value)
		if nameErr != nil || valueErr != nil {
			return nil, fmt.Errorf(`has %.60q in place of "NAME": VALUE`, strings.TrimSpace(item))
		}
	}
	return members, nil
}
