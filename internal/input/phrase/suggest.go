// Package phrase says what a mistyped name probably meant.
package phrase

import (
	"fmt"
	"strings"
)

const (
	longestName = 100 // longer names get no suggestion, which bounds the work
	longestList = 12  // more choices than this are not listed
)

// Suggest returns the end of an error message: the nearest choice, or else the choices if they are few.
func Suggest(name string, choices []string) string {
	if nearest, ok := Nearest(name, choices); ok {
		return fmt.Sprintf("did you mean %s?", nearest)
	}
	switch {
	case len(choices) == 0:
		return "there are none to choose from"
	case len(choices) <= longestList:
		return "choose from " + strings.Join(choices, ", ")
	}
	return "check its spelling"
}

// Nearest returns the choice that is fewest edits from name, if it is close.
func Nearest(name string, choices []string) (nearest string, ok bool) {
	if len(name) > longestName {
		return "", false
	}
	name = strings.ToLower(name)
	best := min(len(name)/3, 4) + 1
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		cost := best
		if len(name) >= 4 && strings.Contains(lower, name) {
			cost = 1
		} else if max(len(lower)-len(name), len(name)-len(lower)) < best {
			cost = edits(name, lower)
		}
		if cost < best {
			nearest, ok, best = choice, true, cost
		}
	}
	return nearest, ok
}

// edits counts insertions, deletions, replacements and swaps of neighbours.
func edits(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
