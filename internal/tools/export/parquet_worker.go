package export

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/parquet-go/parquet-go"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	// sliceRows is how many rows are gathered at once, so that their values stay in the processor's cache.
	sliceRows = 256
	// bandColumns is how many columns are encoded in one pass over a row group. More would not fit the cache.
	bandColumns = 100
)

// route is how a column's raw value becomes Parquet's. Most take a short one.
type route uint8

const (
	longRoute route = iota
	int32Route
	int64Route
	float32Route
)

func routeOf(c *column) route {
	switch f := c.field; {
	case c.form != asRaw || c.isList():
		return longRoute
	case f.Kind == datatype.Float && f.Bits == 32:
		return float32Route
	case f.Kind == datatype.Float:
		return longRoute
	case f.Bits > 32:
		return int64Route
	}
	return int32Route
}

// sink is one column of the file, and the values that wait for it.
type sink struct {
	writer   *parquet.ColumnWriter // nil if the file has no such column
	values   []parquet.Value
	optional bool // and not a list, whose values come with their levels
	route    route
	lastRow  int // that had a value for it, from 1
}

// next makes room for a value. Building it there is several times faster than appending it.
func (s *sink) next() *parquet.Value {
	s.values = slices.Grow(s.values, 1)[:len(s.values)+1]
	return &s.values[len(s.values)-1]
}

// drain writes the values. The last time in a row group, it also finishes the column's page.
func (s *sink) drain(last bool) (err error) {
	if s.optional {
		markPresent(s.values)
	}
	if s.writer != nil {
		if _, err = s.writer.WriteRowValues(s.values); err == nil && last {
			err = s.writer.Close()
		}
	}
	s.values = s.values[:0]
	return err
}

// worker encodes one row group after another.
type worker struct {
	table   *table
	bands   []*table
	decoder *dictionary.Decoder
	group   *parquet.ConcurrentRowGroupWriter
	working sync.WaitGroup
	packets []byte
	err     error

	fields                        []sink // of the band in hand
	apid, sequence, time, invalid sink
	rows                          int
}

func newWorker(t *table, group *parquet.ConcurrentRowGroupWriter, decoder *dictionary.Decoder) *worker {
	writers := group.ColumnWriters()
	w := &worker{table: t.part(0, len(t.columns)), decoder: decoder, group: group, fields: make([]sink, min(len(t.columns), bandColumns)),
		apid: sink{writer: writers[0]}, sequence: sink{writer: writers[1]}, invalid: sink{writer: writers[len(writers)-1], optional: true}}
	if t.timed {
		w.time = sink{writer: writers[2], optional: true}
	}
	for first := 0; first == 0 || first < len(t.columns); first += bandColumns {
		w.bands = append(w.bands, t.part(first, min(first+bandColumns, len(t.columns))))
	}
	return w
}

func (w *worker) encode() {
	writers := w.group.ColumnWriters()
	writers = writers[len(writers)-1-len(w.table.columns):]
	for n, band := range w.bands {
		w.fields, w.rows = w.fields[:len(band.columns)], 0
		for i := range w.fields {
			c := &band.columns[i]
			w.fields[i] = sink{writer: writers[n*bandColumns+i], values: w.fields[i].values, optional: !c.isList(), route: routeOf(c)}
		}
		for packet := range component.SpacePacket.Split(w.packets) {
			rows := w.decoder.Decode(packet)
			if w.addFields(band, rows); n == 0 {
				w.addOwn(packet, rows)
			}
			if w.rows%sliceRows == 0 {
				w.drain(false)
			}
		}
		w.drain(true)
	}
}

// commit waits for the group, and writes it to the file.
func (w *worker) commit() error {
	if w.working.Wait(); w.err == nil {
		_, w.err = w.group.Commit()
	}
	return w.err
}

func (w *worker) addOwn(packet []byte, rows []dictionary.Row) {
	*w.apid.next() = parquet.Int32Value(int32(w.table.apid))
	*w.sequence.next() = parquet.Int32Value(int32(packed.SequenceCountOf(packet)))
	if instant, ok := timeOf(rows); ok {
		*w.time.next() = parquet.Int64Value(instant.UTC().UnixMicro())
	} else {
		*w.time.next() = parquet.Value{}
	}
	if names := w.table.invalid(rows); names != nil {
		*w.invalid.next() = parquet.ByteArrayValue([]byte(strings.Join(names, " ")))
	} else {
		*w.invalid.next() = parquet.Value{}
	}
}

// addFields gives every field a value, which is null if the packet has none.
func (w *worker) addFields(band *table, rows []dictionary.Row) {
	w.rows++
	found := 0
	for i := range rows {
		row := &rows[i]
		for _, b := range band.bindings(row.Shape) {
			if row.State(b.cell) == dictionary.Short {
				continue
			}
			s, raw := &w.fields[b.column], row.Raw[b.cell]
			switch s.lastRow, found = w.rows, found+1; s.route {
			case int32Route:
				*s.next() = parquet.Int32Value(int32(raw))
			case int64Route:
				*s.next() = parquet.Int64Value(int64(raw))
			case float32Route:
				*s.next() = parquet.FloatValue(math.Float32frombits(uint32(raw)))
			default:
				s.values = value{&band.columns[b.column], row, b.cell}.appendParquet(s.values)
			}
		}
	}
	for i := 0; found < len(w.fields) && i < len(w.fields); i++ {
		if s := &w.fields[i]; s.lastRow != w.rows {
			*s.next() = parquet.Value{}
		}
	}
}

func (w *worker) drain(last bool) {
	drain := func(s *sink) {
		if err := s.drain(last); w.err == nil {
			w.err = err
		}
	}
	for i := range w.fields {
		drain(&w.fields[i])
	}
	for _, s := range []*sink{&w.apid, &w.sequence, &w.time, &w.invalid} {
		drain(s)
	}
}
