package export

import (
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
)

// nameOf returns the name of the definition that a packet was decoded by.
func nameOf(rows []dictionary.Row) string { return rows[0].Shape.Name }

// otherMatches names the other definitions that a packet matches, or is nil.
func otherMatches(rows []dictionary.Row) []string {
	if !dictionary.Ambiguous(rows) {
		return nil
	}
	return dictionary.Matches(rows)[1:]
}
