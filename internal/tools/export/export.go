// Package export runs the extractor's decoder over a recording, and writes the
// values as JSON Lines, CSV or Parquet.
//
// Start at Run. outputs.go keeps a file for each APID, table_builder.go works out its columns, and value.go reads one
// of them from a packet. jsonl.go, csv.go and parquet.go are the encoders.
package export

import (
	"errors"
	"io"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/segment"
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

	Segments segment.Options
}

// encoder writes the packets of one APID.
type encoder interface {
	write(packet []byte, rows []dictionary.Row) error
	// held returns how many bytes wait in memory.
	held() int
	// flush writes them out.
	flush() error
	// close writes the end of the file.
	close() error
	// abandon ends whatever it has under way.
	abandon()
}

// streaming is the part of an encoder that holds nothing back.
type streaming struct{}

func (streaming) held() int    { return 0 }
func (streaming) flush() error { return nil }
func (streaming) close() error { return nil }
func (streaming) abandon()     {}

// Run writes every packet that has a definition. If the recording cannot be read to its end, no file is left.
func Run(from *recording.Reader, definitions *dictionary.Definitions, options Options) (*Summary, error) {
	summary := new(Summary)
	decoder := definitions.NewDecoder()
	out := &outputs{definitions: definitions, options: options}
	defer out.discard()
	joiner := segment.NewJoiner(options.Segments.Skip, summary.noteLoss)
	for {
		packet, err := from.Next()
		if errors.Is(err, io.EOF) {
			joiner.Finish()
			summary.Joining = joiner.Totals
			summary.Files, err = out.commit()
			return summary, err
		}
		if err != nil {
			return summary, errors.Join(err, out.flushStdout())
		}
		summary.Packets++
		if options.Segments.Mode == segment.Join {
			packet = joiner.Add(packet)
		}
		if packet == nil {
			continue
		}
		rows := decoder.Decode(packet)
		summary.add(packet, rows, decoder.Unloaded())
		if len(rows) == 0 {
			continue
		}
		if err := out.write(packet, rows); err != nil {
			return summary, err
		}
	}
}
