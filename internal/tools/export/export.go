// Package export runs the extractor's decoder over a recording, and writes the
// values as JSON Lines, CSV or Parquet.
package export

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Format is a kind of output.
type Format uint8

// The formats.
const (
	JSONLines Format = iota
	CSV
	Parquet
)

// Formats names them. Each name is also its files' extension.
var Formats = []string{"jsonl", "csv", "parquet"}

// Options say what to write.
type Options struct {
	Format Format
	Raw    bool   // leave out calibration and labels
	Folder string // gets a file for each APID; if empty, JSON Lines go to Stdout
	Stdout io.Writer
}

// encoder writes the packets of one APID.
type encoder interface {
	write(packet []byte, rows []dictionary.Row) error
	// held returns how many bytes wait in memory, and flush writes them out.
	held() int
	flush() error
	close() error
	// abandon ends whatever it has under way.
	abandon()
}

// Summary is what an export found.
type Summary struct {
	Packets, Decoded uint64
	Short            uint64 // packets that end before their definition does
	Invalid          uint64 // values
	Undefined        [packed.MaxAPID + 1]uint64
	Files            []string
}

// Run writes every packet that has a definition. If the recording cannot be read to its end, no file is left.
func Run(from *recording.Reader, definitions *dictionary.Definitions, options Options) (*Summary, error) {
	summary, decoder := new(Summary), definitions.NewDecoder()
	out := &outputs{definitions: definitions, options: options}
	defer out.discard()
	for {
		packet, err := from.Next()
		if errors.Is(err, io.EOF) {
			summary.Files, err = out.commit()
			return summary, err
		}
		if err != nil {
			return summary, errors.Join(err, out.flushStdout())
		}
		if rows := decoder.Decode(packet); summary.add(packet, rows) {
			if err := out.write(packet, rows); err != nil {
				return summary, err
			}
		}
	}
}

func (s *Summary) add(packet []byte, rows []dictionary.Row) (decoded bool) {
	if s.Packets++; len(rows) == 0 {
		s.Undefined[packed.APIDOf(packet)]++
		return false
	}
	s.Decoded++
	short := false
	for i := range rows {
		row := &rows[i]
		short = short || row.Short
		for cell := 0; row.Faulty && cell < len(row.Shape.Cells); cell++ {
			if row.State(cell) == dictionary.Invalid {
				s.Invalid++
			}
		}
	}
	if short {
		s.Short++
	}
	return true
}

// Lines returns the summary for a person.
func (s *Summary) Lines() []string {
	undefined := []string{}
	for apid, count := range s.Undefined {
		if count > 0 {
			undefined = append(undefined, fmt.Sprintf("%d (%s)", apid, phrase.Count(count, "packet")))
		}
	}
	if len(undefined) == 0 {
		undefined = append(undefined, "none")
	}
	lines := []string{
		fmt.Sprintf("%s: %d decoded, %s, %s", phrase.Count(s.Packets, "packet"), s.Decoded, phrase.Count(s.Short, "short packet"), phrase.Count(s.Invalid, "invalid value")),
		"APIDs without a definition: " + strings.Join(undefined, ", "),
	}
	for _, file := range s.Files {
		lines = append(lines, "wrote "+file)
	}
	return lines
}
