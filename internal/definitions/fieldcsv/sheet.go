package fieldcsv

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// The columns. All but bit_offset are required.
const (
	nameColumn   = "name"
	typeColumn   = "data_type"
	lengthColumn = "bit_length"
	offsetColumn = "bit_offset"
)

var (
	required = []string{nameColumn, typeColumn, lengthColumn}
	known    = append(required[:3:3], offsetColumn)
)

// titleLines is how far down the header may be.
const titleLines = 50

// sheet is a CSV however a spreadsheet saved it: any usual separator, a title above, and the columns in any order.
type sheet struct {
	header    []string // folded
	spelled   []string
	line      int // of the header
	separator rune
	rest      []byte
}

func fold(cell string) string {
	return strings.NewReplacer(" ", "_", "-", "_", "\u00A0", "_").Replace(strings.ToLower(clean(cell)))
}

func clean(cell string) string { return strings.TrimSpace(strings.Trim(cell, "\uFEFF\u200B")) }

func newReader(text []byte, separator rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

// findHeader returns the first line that has the most of the required columns, and how many those are.
func findHeader(text []byte) (best sheet, found int) {
	for line := 1; line <= titleLines && len(text) > 0 && found < len(required); line++ {
		var first []byte
		first, text, _ = bytes.Cut(text, []byte("\n"))
		for _, separator := range ",;\t|" {
			spelled, _ := newReader(bytes.TrimPrefix(first, []byte("#")), separator).Read()
			s := sheet{spelled: spelled, line: line, separator: separator, rest: text}
			for _, cell := range spelled {
				s.header = append(s.header, fold(cell))
			}
			if n := len(required) - len(s.missing()); n > found {
				best, found = s, n
			}
		}
	}
	return best, found
}

func (s sheet) missing() []string {
	return slices.DeleteFunc(slices.Clone(required), func(column string) bool { return slices.Contains(s.header, column) })
}

// HasHeader reports whether text has a line near its start that names most of the columns.
func HasHeader(text []byte) bool {
	_, found := findHeader(text)
	return found >= len(required)-1
}

// row is one field's line.
type row struct {
	place textfile.Place
	cells map[string]string
}

// rows yields the lines that are not empty, comments or the header again.
func (s sheet) rows(path string, problems *textfile.Problems) func(func(row) bool) {
	return func(yield func(row) bool) {
		reader := newReader(s.rest, s.separator)
		reader.Comment = '#'
		for {
			cells, err := reader.Read()
			var malformed *csv.ParseError
			if errors.As(err, &malformed) {
				problems.Addf(textfile.Place{File: path, Line: s.line + malformed.StartLine}, "%v: put the whole cell in quotes, and double each quote inside it", malformed.Err)
				continue
			}
			if errors.Is(err, io.EOF) {
				return
			}
			line, _ := reader.FieldPos(0)
			r := row{textfile.Place{File: path, Line: s.line + line}, map[string]string{}}
			for i, cell := range s.rejoin(cells) {
				if cell = clean(cell); cell != "" && i >= len(s.header) {
					problems.Addf(r.place, "the row has more cells than the header has columns: put a cell that holds %q in quotes", s.separator)
				} else if cell != "" && slices.Contains(known, s.header[i]) {
					r.cells[s.header[i]] = cell
				}
			}
			if len(r.cells) > 0 && fold(r.cells[typeColumn]) != typeColumn && !yield(r) {
				return
			}
		}
	}
}

// rejoin mends a shape such as uint(12, 24) that was written without quotes.
func (s sheet) rejoin(cells []string) []string {
	i := slices.Index(s.header, typeColumn)
	for i+1 < len(cells) && strings.Contains(cells[i], "(") && !strings.Contains(cells[i], ")") && strings.Contains(strings.Join(cells[i+1:], ""), ")") {
		cells = slices.Replace(cells, i, i+2, cells[i]+","+cells[i+1])
	}
	return cells
}
