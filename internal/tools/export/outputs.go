package export

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	// heldBytes bounds what waits in memory for all files together.
	heldBytes = 12 << 20
	// reviewBytes is how much input passes between looks at that.
	reviewBytes = 256 << 10
	bufferBytes = 32 << 10
)

// outputs opens an encoder for each APID when its first packet comes.
type outputs struct {
	definitions *dictionary.Definitions
	options     Options

	byAPID      [packed.MaxAPID + 1]*output
	open        []*output
	stdout      *bufio.Writer
	sinceReview int
}

type output struct {
	encoder
	path   string
	file   *atomicfile.File // nil on standard output
	buffer *bufio.Writer
}

func (o *outputs) write(packet []byte, rows []dictionary.Row) (err error) {
	apid := packed.APIDOf(packet)
	if o.byAPID[apid] == nil {
		if err := o.create(apid); err != nil {
			return fmt.Errorf("%w: give --out a folder that can be written", err)
		}
	}
	if err := o.byAPID[apid].write(packet, rows); err != nil {
		return o.byAPID[apid].explain(err)
	}
	if o.sinceReview += len(packet); o.sinceReview < reviewBytes {
		return nil
	}
	o.sinceReview = 0
	return o.review()
}

// review flushes the largest holders until the rest fit the limit.
func (o *outputs) review() error {
	for {
		total, most, largest := 0, 0, (*output)(nil)
		for _, out := range o.open {
			held := out.held()
			if total += held; held > most {
				most, largest = held, out
			}
		}
		if total <= heldBytes {
			return nil
		}
		if err := largest.flush(); err != nil {
			return largest.explain(err)
		}
	}
}

func (o *outputs) create(apid packed.APID) (err error) {
	out := &output{path: "standard output"}
	if o.options.Folder == "" {
		if o.stdout == nil {
			o.stdout = bufio.NewWriterSize(o.options.Stdout, 2*bufferBytes)
		}
		out.buffer = o.stdout
	} else {
		out.path = filepath.Join(o.options.Folder, fmt.Sprintf("apid_%d.%s", apid, Formats[o.options.Format]))
		if err = os.MkdirAll(o.options.Folder, 0o755); err == nil {
			out.file, err = atomicfile.Create(out.path)
		}
		if err != nil {
			return err
		}
		out.buffer = bufio.NewWriterSize(out.file, bufferBytes)
	}
	out.encoder = o.newEncoder(newTable(o.definitions, apid, o.options.Raw), out.buffer)
	o.byAPID[apid], o.open = out, append(o.open, out)
	return nil
}

func (o *outputs) newEncoder(t *table, to io.Writer) encoder {
	switch o.options.Format {
	case CSV:
		return newCSV(t, to)
	case Parquet:
		return newParquet(t, o.definitions, to)
	default:
		return newJSONLines(t, to)
	}
}

func (out *output) explain(err error) error {
	return fmt.Errorf("%s could not be written (%w): check the free space", out.path, err)
}

// commit gives the files their names, once all of them are whole.
func (o *outputs) commit() (paths []string, err error) {
	for _, out := range o.open {
		if err = out.close(); err == nil {
			err = out.buffer.Flush()
		}
		if err != nil {
			return nil, out.explain(err)
		}
	}
	for _, out := range o.byAPID {
		if out == nil || out.file == nil {
			continue
		}
		if err := out.file.Commit(); err != nil {
			return paths, out.explain(err)
		}
		paths = append(paths, out.path)
	}
	return paths, nil
}

func (o *outputs) flushStdout() error {
	if o.stdout == nil {
		return nil
	}
	return o.stdout.Flush()
}

func (o *outputs) discard() {
	for _, out := range o.open {
		if out.abandon(); out.file != nil {
			out.file.Discard()
		}
	}
}
