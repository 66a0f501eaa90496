package export

import (
	"errors"
	"io"
	"runtime"
	"strings"
	"sync"

	"github.com/parquet-go/parquet-go"

	"github.com/umbilical-ccsds/umbilical/internal/core"
	"github.com/umbilical-ccsds/umbilical/internal/model"
	"github.com/umbilical-ccsds/umbilical/internal/version"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	blockBytes = 256 << 10 // of packets, encoded together
	sliceRows  = 256       // of a block, whose values stay in the processor's cache
	maxWorkers = 4
)

// parquetFile gathers packets into blocks. Encoding costs far more than
// decoding, so workers each decode a whole block again and encode their own columns of it.
type parquetFile struct {
	writer  *parquet.Writer
	workers []*worker
	block   []byte
	flushed int64
}

// worker encodes the table's columns from first to last. The first worker also has our own.
type worker struct {
	table       table // a copy, so that its bindings need no lock
	decoder     *model.Decoder
	first, last int
	writers     []*parquet.ColumnWriter
	values      [][]parquet.Value
	own         *ownColumns
	err         error
}

// ownColumns are the writers and values of the columns that are not fields.
type ownColumns struct{ apid, sequence, time, invalid ownColumn }

type ownColumn struct {
	writer *parquet.ColumnWriter
	values []parquet.Value
}

func newParquet(t *table, definitions *model.Definitions, to io.Writer) *parquetFile {
	schema, units := schemaOf(t)
	p := &parquetFile{writer: parquet.NewWriter(to, schema,
		parquet.CreatedBy("umbilical", version.String(), ""), parquet.KeyValueMetadata("units", units),
		parquet.Compression(&parquet.Snappy), parquet.WriteBufferSize(0),
		parquet.PageBufferSize(min(max((2<<20)/(len(t.columns)+1), 1<<10), 64<<10)),
		parquet.ColumnPageBuffers(parquet.NewChunkBufferPool(min(max((2<<20)/(len(t.columns)+1), 512), 64<<10))))}
	writers := p.writer.ColumnWriters()
	own := &ownColumns{apid: ownColumn{writer: writers[0]}, sequence: ownColumn{writer: writers[1]}, invalid: ownColumn{writer: writers[len(writers)-1]}}
	if writers = writers[2:]; t.timed {
		own.time.writer, writers = writers[0], writers[1:]
	}
	const ownShare = 2 // about how many fields our own columns cost
	count := min(runtime.GOMAXPROCS(0), maxWorkers)
	for i, first := 0, 0; i < count; i++ {
		last := max((len(t.columns)+ownShare)*(i+1)/count-ownShare, first)
		w := &worker{table: *t, decoder: definitions.NewDecoder(), first: first, last: last, writers: writers[first:last],
			values: make([][]parquet.Value, last-first), own: own}
		w.table.shapes = map[*model.Shape][]binding{}
		p.workers, first, own = append(p.workers, w), last, nil
	}
	return p
}

func (p *parquetFile) write(packet []byte, _ []model.Row) error {
	if p.block = append(p.block, packet...); len(p.block) < blockBytes {
		return nil
	}
	return p.encode()
}

func (p *parquetFile) encode() (err error) {
	var working sync.WaitGroup
	for _, w := range p.workers[1:] {
		working.Go(func() { w.encode(p.block) })
	}
	p.workers[0].encode(p.block)
	working.Wait()
	for _, w := range p.workers {
		err = errors.Join(err, w.err)
	}
	p.block = p.block[:0]
	return err
}

func (p *parquetFile) held() int { return len(p.block) + int(max(p.writer.Size()-p.flushed, 0)) }

func (p *parquetFile) flush() error {
	err := errors.Join(p.encode(), p.writer.Flush())
	p.flushed = p.writer.Size()
	return err
}

func (p *parquetFile) close() error { return errors.Join(p.encode(), p.writer.Close()) }

func (w *worker) encode(block []byte) {
	rows, most := 0, max(min(sliceRows, (32<<10)/max(len(w.values), 1)), 1)
	present := make([]int, len(w.values)) // the last row, from 1, that had each column
	for packet := range core.SpacePacket.Split(block) {
		rows++
		decoded, found := w.decoder.Decode(packet), 0
		for column, v := range w.table.values(decoded) {
			if i := column - w.first; i >= 0 && column < w.last {
				w.values[i], present[i] = v.appendParquet(w.values[i]), rows
				found++
			}
		}
		for i := 0; found < len(present) && i < len(present); i++ {
			if present[i] != rows {
				w.values[i] = append(w.values[i], parquet.Value{})
			}
		}
		if w.own != nil {
			w.addOwn(packet, decoded)
		}
		if rows%most == 0 {
			w.drain()
		}
	}
	w.drain()
}

func (w *worker) addOwn(packet []byte, rows []model.Row) {
	var at, invalid parquet.Value
	if instant, ok := timeOf(rows); ok {
		at = parquet.Int64Value(instant.UTC().UnixMicro()).Level(0, 1, 0)
	}
	if names := w.table.invalid(rows); names != nil {
		invalid = parquet.ByteArrayValue([]byte(strings.Join(names, " "))).Level(0, 1, 0)
	}
	o := w.own
	o.apid.values = append(o.apid.values, parquet.Int32Value(int32(w.table.apid)))
	o.sequence.values = append(o.sequence.values, parquet.Int32Value(int32(packed.SequenceCountOf(packet))))
	o.time.values, o.invalid.values = append(o.time.values, at), append(o.invalid.values, invalid)
}

func (w *worker) drain() {
	for i := range w.values {
		w.send(w.writers[i], &w.values[i])
	}
	if o := w.own; o != nil {
		for _, column := range []*ownColumn{&o.apid, &o.sequence, &o.time, &o.invalid} {
			w.send(column.writer, &column.values)
		}
	}
}

func (w *worker) send(writer *parquet.ColumnWriter, values *[]parquet.Value) {
	if writer != nil && w.err == nil {
		_, w.err = writer.WriteRowValues(*values)
	}
	*values = (*values)[:0]
}
