package fieldcsv

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// The columns. The first three are required.
const (
	nameColumn        = "name"
	typeColumn        = "data_type"
	lengthColumn      = "bit_length"
	offsetColumn      = "bit_offset"
	apidColumn        = "apid"
	orderColumn       = "byte_order"
	unitsColumn       = "units"
	descriptionColumn = "description"
	scaleColumn       = "scale"
	biasColumn        = "bias"
)

var (
	requiredColumns = []string{nameColumn, typeColumn, lengthColumn}
	knownColumns    = []string{
		nameColumn, typeColumn, lengthColumn, offsetColumn,
		apidColumn, orderColumn, unitsColumn, descriptionColumn, scaleColumn, biasColumn,
	}
)

const (
	// titleLines is how far down the header may be.
	titleLines = 50
	// maxMistakes is how many are enough to stop reading, so that a vast file of them is refused quickly.
	maxMistakes = 10_000
	separators  = ",;\t|"

	noBreakSpace   = "\u00A0"
	byteOrderMark  = "\uFEFF"
	zeroWidthSpace = "\u200B"
)

// sheet is a CSV however a spreadsheet saved it: any usual separator, a title above, and the columns in any order.
type sheet struct {
	header    []string // folded
	spelled   []string // the header as it was written
	line      int      // of the header
	separator rune
	body      []byte // what follows the header
}

// fold makes "Data Type" and "data-type" into data_type.
func fold(cell string) string { return underscores.Replace(strings.ToLower(clean(cell))) }

var underscores = strings.NewReplacer(" ", "_", "-", "_", noBreakSpace, "_")

// clean trims what cannot be seen.
func clean(cell string) string {
	return strings.TrimSpace(strings.Trim(cell, byteOrderMark+zeroWidthSpace))
}

func newCSVReader(text []byte, separator rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1                 // Rows may differ in length.
	reader.TrimLeadingSpace = separator != '\t' // Trimming tabs would swallow empty cells.
	return reader
}

// findHeader returns the first line that has the most of the required columns, and how many those are.
func findHeader(text []byte) (best sheet, found int) {
	for line := 1; line <= titleLines && len(text) > 0; line++ {
		candidate, rest, _ := bytes.Cut(text, []byte("\n"))
		for _, separator := range separators {
			spelled, _ := newCSVReader(bytes.TrimPrefix(candidate, []byte("#")), separator).Read()
			s := sheet{spelled: spelled, line: line, separator: separator, body: rest}
			for _, cell := range spelled {
				s.header = append(s.header, fold(cell))
			}
			if n := len(requiredColumns) - len(s.missingColumns()); n > found {
				best, found = s, n
			}
		}
		if found == len(requiredColumns) {
			break
		}
		text = rest
	}
	return best, found
}

func (s sheet) missingColumns() (missing []string) {
	for _, column := range requiredColumns {
		if !slices.Contains(s.header, column) {
			missing = append(missing, column)
		}
	}
	return missing
}

// checkHeader reports whether the rows can be read by the header.
func (s sheet) checkHeader(path string, problems, notices *textfile.Problems) bool {
	at := textfile.Place{File: path, Line: s.line}
	if missing := s.missingColumns(); len(missing) > 0 {
		problems.Addf(at, "there is no column %s: a CSV of fields needs a header with name, data_type and bit_length; "+
			"the other formats are XTCE, COSMOS text and Adamant's YAML", strings.Join(missing, " or "))
		return false
	}
	usable := true
	var extra []string
	for i, column := range s.header {
		switch {
		case column == "":
		case !slices.Contains(knownColumns, column):
			extra = append(extra, strconv.Quote(clean(s.spelled[i])))
		case slices.Contains(s.header[:i], column):
			problems.Addf(at, "there are two columns called %s: remove one", column)
			usable = false
		}
	}
	if len(extra) > 0 {
		notices.Addf(at, "ignored the extra columns %s: only %s are read",
			strings.Join(extra, ", "), strings.Join(knownColumns, ", "))
	}
	return usable
}

var commaInNumber = regexp.MustCompile(`\d,\d`)

// hasDecimalCommas reports whether the sheet seems to be from a country that writes one half as 0,5.
// Spreadsheets there separate cells by semicolons.
func (s sheet) hasDecimalCommas() bool {
	return s.separator == ';' || s.separator != ',' && commaInNumber.Match(s.body)
}

// row is one field's line.
type row struct {
	place textfile.Place
	cells map[string]string // those of the known columns that are not empty
}

// rows yields the lines that are not empty, comments or the header again.
func (s sheet) rows(path string, problems *textfile.Problems) iter.Seq[row] {
	return func(yield func(row) bool) {
		reader := newCSVReader(s.body, s.separator)
		reader.Comment = '#'
		for problems.Count() < maxMistakes {
			cells, err := reader.Read()
			var malformed *csv.ParseError
			if errors.As(err, &malformed) {
				problems.Addf(textfile.Place{File: path, Line: s.line + malformed.StartLine},
					"%v: put the whole cell in quotes, and double each quote inside it", malformed.Err)
				continue
			}
			if errors.Is(err, io.EOF) {
				return
			}
			line, _ := reader.FieldPos(0)
			r := s.newRow(textfile.Place{File: path, Line: s.line + line}, cells, problems)
			repeatsHeader := fold(r.cells[typeColumn]) == typeColumn
			if len(r.cells) == 0 || repeatsHeader {
				continue
			}
			if !yield(r) {
				return
			}
		}
	}
}

func (s sheet) newRow(at textfile.Place, cells []string, problems *textfile.Problems) row {
	r := row{place: at, cells: map[string]string{}}
	for i, cell := range s.rejoinShape(cells) {
		cell = clean(cell)
		switch {
		case cell == "":
		case i >= len(s.header):
			problems.Addf(at, "the row has more cells than the header has columns: put a cell that holds %q in quotes",
				s.separator)
		case slices.Contains(knownColumns, s.header[i]):
			r.cells[s.header[i]] = cell
		}
	}
	return r
}

// rejoinShape mends a shape such as uint(12, 24) that was written without quotes.
func (s sheet) rejoinShape(cells []string) []string {
	i := slices.Index(s.header, typeColumn)
	closes := func(cell string) bool { return strings.Contains(cell, ")") }
	for i+1 < len(cells) {
		leftOpen := strings.Contains(cells[i], "(") && !closes(cells[i])
		if !leftOpen || !slices.ContainsFunc(cells[i+1:], closes) {
			break
		}
		cells = slices.Replace(cells, i, i+2, cells[i]+","+cells[i+1])
	}
	return cells
}
