package export

import (
	"io"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// csvFile has a column for each element of a fixed array. An array that varies is one cell, as a JSON list.
type csvFile struct {
	streaming
	*table
	to      io.Writer
	line    []byte // until the first row is written, the header
	present []value
}

func newCSV(t *table, to io.Writer) *csvFile {
	c := &csvFile{table: t, to: to, present: make([]value, len(t.columns))}
	names := []string{t.own("apid"), t.own("sequence")}
	if t.timed {
		names = append(names, t.own("time"))
	}
	for _, column := range t.columns {
		named := *column.field
		if named.Name = column.name; column.varies {
			named.Count = 0
		}
		for element := range named.Elements() {
			names = append(names, named.ElementName(element))
		}
	}
	for _, name := range append(names, t.own("invalid")) {
		c.line = append(appendCell(c.line, name), ',')
	}
	c.line[len(c.line)-1] = '\n'
	return c
}

// appendCell adds text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.
func appendCell(b []byte, text string) []byte {
	if visible := strings.TrimLeft(text, " \t\r\n"); visible != "" && (strings.ContainsRune("=+-@＝＋－＠", []rune(visible[:min(4, len(visible))])[0]) || text[0] < ' ') {
		text = "'" + text
	}
	if !strings.ContainsAny(text, ",;\t\"\r\n") {
		return append(b, text...)
	}
	return append(append(append(b, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

func (c *csvFile) write(packet []byte, rows []dictionary.Row) error {
	b := append(strconv.AppendInt(c.line, int64(c.apid), 10), ',')
	b = append(strconv.AppendInt(b, int64(packed.SequenceCountOf(packet)), 10), ',')
	if instant, ok := timeOf(rows); ok {
		b = instant.AppendUTC(b)
	}
	if c.timed {
		b = append(b, ',')
	}
	clear(c.present)
	for column, v := range c.values(rows) {
		c.present[column] = v
	}
	for i, v := range c.present {
		b = appendCells(b, &c.columns[i], v)
	}
	b = append(appendCell(b, strings.Join(c.invalid(rows), " ")), '\n')
	c.line = b[:0]
	_, err := c.to.Write(b)
	return err
}

func appendCells(b []byte, c *column, v value) []byte {
	if c.varies && c.isList() {
		if v.row != nil {
			b = appendCell(b, string(v.appendJSON(nil)))
		}
		return append(b, ',')
	}
	for element := range c.field.Elements() {
		if v.row == nil {
			b = append(b, ',')
			continue
		}
		if text, is := v.word(element); is {
			b = appendCell(b, text)
		} else {
			b, _ = v.appendNumber(b, element)
		}
		b = append(b, ',')
	}
	return b
}
