// Package fieldcsv reads the CSV that ccsdspy reads: one row for each field of a packet.
// Start reading at NewReader. sheet.go finds the header and the rows, and field.go gives a row its meaning.
package fieldcsv

import (
	"bytes"
	"iter"
	"path/filepath"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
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

// NewReader returns a reader for which each file is one kind of packet.
func NewReader(reading dictionary.Reading) dictionary.Reader {
	return dictionary.EachFile(func(path string, text []byte) []*dictionary.Root {
		container := &dictionary.Container{Name: filepath.Base(path), Place: textfile.Place{File: path}}
		s, _ := findHeader(text)
		if s.checkHeader(path, reading.Problems, reading.Notices) {
			container.Entries = readEntries(s.rows(path, reading.Problems), reading)
		}
		return []*dictionary.Root{{Container: container, APIDs: reading.APIDsFor(path), Time: reading.Time}}
	})
}

// readEntries places each field at its bit_offset, or else behind the one before. The first follows the primary header.
func readEntries(rows iter.Seq[row], reading dictionary.Reading) (entries []dictionary.Entry) {
	problems := reading.Problems
	offset := dictionary.HeaderBits
	lineOf := map[string]int{}
	for r := range rows {
		problemsBefore := problems.Count()
		f, isFill := r.field(problems)
		if r.cells[offsetColumn] != "" {
			offset = r.bits(offsetColumn, 0, problems)
		}
		name := r.cells[nameColumn]
		switch {
		case isFill:
		case name == "":
			problems.Addf(r.place, "the field has no name: give it one, or make its data_type fill")
		case lineOf[name] != 0:
			problems.Addf(r.place, "%s is already a field, on line %d: rename one of them", name, lineOf[name])
		case problems.Count() == problemsBefore:
			entries = append(entries, dictionary.Entry{
				Parameter: &dictionary.Parameter{
					Name:       name,
					Place:      r.place,
					Source:     datatype.Record(r.typeName(f), f),
					PacketTime: reading.Time != nil,
				},
				Anchor: dictionary.FromPacketStart,
				Offset: offset,
				Place:  r.place,
			})
		}
		if !isFill {
			lineOf[name] = r.place.Line
		}
		offset = min(offset+f.Width(), dictionary.PacketBits)
	}
	return entries
}
