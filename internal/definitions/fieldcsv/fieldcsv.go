// Package fieldcsv reads the CSV that ccsdspy reads: one row for each field of a packet.
// Start reading at NewReader. sheet.go finds the header and the rows, field.go gives a row its meaning, and
// layout.go places it in its packet. apids.go says which packets those are.
package fieldcsv

import (
	"bytes"
	"path/filepath"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
)

// Recognize knows a CSV by a line near its start that names most of the columns. It takes any other text as
// a last resort, because its complaint of a missing header also names the other formats.
func Recognize(start []byte) dictionary.Likeness {
	_, found := findHeader(start)
	// A list of Adamant's products may have name, data_type and bit_length on one line too.
	isProductList := bytes.Contains(start, []byte("data_products:"))
	if found >= len(requiredColumns)-1 && !isProductList {
		return dictionary.Certain
	}
	return dictionary.Possible
}

// InFolder knows a CSV among the other files of a folder, by its header. One with the name of a table may lack a
// column, and is then reported. Notes that quote a header, as a README may, are not taken.
func InFolder(path string, start []byte) bool {
	s, found := findHeader(start)
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".tsv":
		return found >= len(requiredColumns)-1
	default:
		return found == len(requiredColumns) && s.line == 1
	}
}

// NewReader returns a reader for which a file is one kind of packet, or one for each APID that it names.
func NewReader(reading dictionary.Reading) dictionary.Reader {
	return func(files []dictionary.File) (roots []*dictionary.Root) {
		tables := make([]*table, len(files))
		room := dictionary.MaxCells
		for i, file := range files {
			tables[i] = readTable(file, room, reading)
			room -= tables[i].rows
			if room < 0 {
				reading.Problems.Addf(tables[i].place(), "with this, the CSVs have over %d rows in all: "+
					"check that it is a table of fields, or split the definitions", dictionary.MaxCells)
				return nil
			}
		}
		pairAPIDs(tables, reading)
		for _, t := range tables {
			for _, p := range t.packets {
				container := &dictionary.Container{
					Name:    t.nameOf(p),
					Place:   t.place(),
					Entries: layOut(p.fields, reading),
				}
				roots = append(roots, &dictionary.Root{Container: container, APIDs: p.apids, Time: reading.Time})
			}
		}
		return roots
	}
}

// table is one file.
type table struct {
	dictionary.File
	packets []*packet // at least one, in order of first appearance
	rows    int
}

// packet is the rows of one kind of packet.
type packet struct {
	apids  *byapid.Set // nil until they are known
	fields []field
}

// readTable sorts a file's rows by their APIDs. An empty cell means the APID above it, as merged cells are saved.
// It stops at the first row for which there is no room.
func readTable(file dictionary.File, room int, reading dictionary.Reading) *table {
	current := new(packet)
	t := &table{File: file, packets: []*packet{current}}
	s, _ := findHeader(file.Text)
	if !s.checkHeader(file.Path, reading.Problems, reading.Notices) {
		return t
	}
	byAPIDs := map[byapid.Set]*packet{}
	startsUnnamed := false
	decimalCommas := s.hasDecimalCommas()
	for cells := range s.rows(file.Path, reading.Problems) {
		t.rows++
		if t.rows > room {
			break
		}
		r := rowReader{row: cells, decimalCommas: decimalCommas, problems: reading.Problems, notices: reading.Notices}
		switch apids := r.apids(); {
		case apids == nil:
		case current.apids == nil:
			startsUnnamed = len(current.fields) > 0
			current.apids = apids
			byAPIDs[*apids] = current
		case byAPIDs[*apids] == nil:
			current = &packet{apids: apids}
			byAPIDs[*apids] = current
			t.packets = append(t.packets, current)
		default:
			current = byAPIDs[*apids]
		}
		if onlyAPID := len(r.cells) == 1 && r.cells[apidColumn] != ""; !onlyAPID {
			current.fields = append(current.fields, r.field())
		}
	}
	if startsUnnamed && len(t.packets) > 1 {
		reading.Problems.Addf(t.packets[0].fields[0].place,
			"the file has several APIDs, and this row has none: fill in its apid")
	}
	if len(t.packets) == 1 && len(current.fields) == 0 {
		reading.Notices.Addf(t.place(), "there are no fields below the header, so it defines no packet")
	}
	return t
}

func (t *table) place() textfile.Place { return textfile.Place{File: t.Path} }

// ownAPIDs returns the APIDs that the table has so far, or nil.
func (t *table) ownAPIDs() *byapid.Set {
	if t.packets[0].apids == nil {
		return nil
	}
	all := new(byapid.Set)
	for _, p := range t.packets {
		all.Join(p.apids)
	}
	return all
}

// nameOf names a packet after its file, and after its APID too if the file has several.
func (t *table) nameOf(p *packet) string {
	name := strings.TrimSuffix(filepath.Base(t.Path), filepath.Ext(t.Path))
	if len(t.packets) > 1 {
		return name + "_" + p.apids.String()
	}
	return name
}
