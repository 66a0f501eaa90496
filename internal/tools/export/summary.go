package export

import (
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Summary is what an export found.
type Summary struct {
	Packets, Decoded uint64
	Short            uint64                     // packets that end before their definition does
	Invalid          uint64                     // values
	Undefined        [packed.MaxAPID + 1]uint64 // packets without a definition, by APID
	Files            []string
}

func (s *Summary) add(packet []byte, rows []dictionary.Row) {
	s.Packets++
	if len(rows) == 0 {
		s.Undefined[packed.APIDOf(packet)]++
		return
	}
	s.Decoded++
	if isShort(rows) {
		s.Short++
	}
	for i := range rows {
		if rows[i].Faulty {
			s.Invalid += countInvalid(&rows[i])
		}
	}
}

func countInvalid(row *dictionary.Row) (count uint64) {
	for cell := range row.Shape.Cells {
		if row.State(cell) == dictionary.Invalid {
			count++
		}
	}
	return count
}

// Lines returns the summary for a person.
func (s *Summary) Lines() []string {
	totals := fmt.Sprintf("%s: %d decoded, %s, %s",
		phrase.Count(s.Packets, "packet"),
		s.Decoded,
		phrase.Count(s.Short, "short packet"),
		phrase.Count(s.Invalid, "invalid value"))
	lines := []string{totals, "APIDs without a definition: " + s.undefinedText()}
	for _, file := range s.Files {
		lines = append(lines, "wrote "+file)
	}
	return lines
}

func (s *Summary) undefinedText() string {
	var apids []string
	for apid, count := range s.Undefined {
		if count > 0 {
			apids = append(apids, fmt.Sprintf("%d (%s)", apid, phrase.Count(count, "packet")))
		}
	}
	if len(apids) == 0 {
		return "none"
	}
	return strings.Join(apids, ", ")
}
