// Package fieldcsv reads the CSV that ccsdspy reads: one row for each field of a packet.
package fieldcsv

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

const fill = "fill"

var (
	kinds       = map[string]datatype.Kind{"uint": datatype.Unsigned, "int": datatype.Signed, "float": datatype.Float, "str": datatype.Text, fill: datatype.Bytes}
	typePattern = regexp.MustCompile(`^(\w+)\s*(?:\((.*)\))?$`)
)

// Read returns the packet that a CSV describes. With timed, its products carry the packet's time.
func Read(path string, text []byte, timed bool, problems, notices *textfile.Problems) *dictionary.Container {
	container := &dictionary.Container{Name: filepath.Base(path), Place: textfile.Place{File: path}}
	s, _ := findHeader(text)
	if !checkHeader(s, path, problems, notices) {
		return container
	}
	next, lines := dictionary.HeaderBits, map[string]int{}
	for r := range s.rows(path, problems) {
		before := problems.Count()
		f, isFill := field(r, problems)
		if stated := r.cells[offsetColumn]; stated != "" {
			next = number(r, offsetColumn, 0, problems)
		}
		name := r.cells[nameColumn]
		switch {
		case isFill:
		case name == "":
			problems.Addf(r.place, "the field has no name: give it one, or make its data_type fill")
		case lines[name] != 0:
			problems.Addf(r.place, "%s is already a field, on line %d: rename one of them", name, lines[name])
		case problems.Count() == before:
			p := &dictionary.Parameter{Name: name, Place: r.place, Source: datatype.Record(typeName(r, f), f), PacketTime: timed}
			container.Entries = append(container.Entries, dictionary.Entry{Parameter: p, Anchor: dictionary.FromPacketStart, Offset: next, Place: r.place})
		}
		if next = min(next+f.Width(), dictionary.PacketBits); !isFill {
			lines[name] = r.place.Line
		}
	}
	return container
}

func typeName(r row, f datatype.Field) string {
	kind, _, _ := strings.Cut(strings.ToLower(r.cells[typeColumn]), "(")
	if f.Count > 0 {
		return fmt.Sprintf("%s%dx%d", strings.TrimSpace(kind), f.Bits, f.Count)
	}
	return fmt.Sprint(kind, f.Bits)
}

func checkHeader(s sheet, path string, problems, notices *textfile.Problems) bool {
	at, before := textfile.Place{File: path, Line: s.line}, problems.Count()
	if missing := s.missing(); len(missing) > 0 {
		problems.Addf(at, "there is no column %s: a CSV of fields needs a header with name, data_type and bit_length; "+
			"the other formats are XTCE and Adamant's YAML", strings.Join(missing, " or "))
		return false
	}
	var extra []string
	for i, column := range s.header {
		if slices.Contains(known, column) && slices.Index(s.header, column) < i {
			problems.Addf(at, "there are two columns called %s: remove one", column)
		} else if column != "" && !slices.Contains(known, column) {
			extra = append(extra, fmt.Sprintf("%q", clean(s.spelled[i])))
		}
	}
	if len(extra) > 0 {
		notices.Addf(at, "ignored the extra columns %s: only %s are read", strings.Join(extra, ", "), strings.Join(known, ", "))
	}
	return problems.Count() == before
}

func number(r row, column string, least int, problems *textfile.Problems) int {
	n, err := numeral.ParseWithin(r.cells[column], least, dictionary.PacketBits)
	if err != nil {
		problems.Addf(r.place, "%s: %v: give a number of bits", column, err)
	}
	return n
}

func field(r row, problems *textfile.Problems) (f datatype.Field, isFill bool) {
	f = datatype.Field{Name: "Value", Bits: number(r, lengthColumn, 1, problems)}
	parts := typePattern.FindStringSubmatch(strings.ToLower(r.cells[typeColumn]))
	if parts == nil {
		parts = []string{"", r.cells[typeColumn], ""}
	}
	kind, ok := kinds[parts[1]]
	switch f.Kind = kind; {
	case !ok:
		problems.Addf(r.place, "there is no data_type %q: %s", r.cells[typeColumn], phrase.Suggest(parts[1], []string{"uint", "int", "float", "str", fill}))
	case f.Bits == 0:
	case kind == datatype.Float && f.Bits != 16 && f.Bits != 32 && f.Bits != 64:
		problems.Addf(r.place, "a float cannot have %d bits: make bit_length 16, 32 or 64", f.Bits)
	case kind == datatype.Text && f.Bits%8 != 0:
		problems.Addf(r.place, "a str cannot have %d bits: make bit_length 8 for each character", f.Bits)
	case kind.Numeric() && f.Bits > 64:
		f.Kind = datatype.Bytes // Too wide for a number, it is given in hex.
	}
	if strings.Contains(parts[0], "(") {
		f.Count = count(r, strings.TrimSuffix(strings.TrimSpace(parts[2]), ","), max(f.Bits, 1), problems)
	}
	return f, parts[1] == fill
}

// count multiplies out an array's shape.
func count(r row, shape string, bits int, problems *textfile.Problems) int {
	total := 1
	for dimension := range strings.SplitSeq(shape, ",") {
		n, err := numeral.ParseWithin(dimension, 1, dictionary.PacketBits/bits/total)
		if err != nil {
			problems.Addf(r.place, "%s is not an array of fixed size that fits a packet: write a shape such as uint(4), or use XTCE for sizes that vary", r.cells[typeColumn])
			return 1
		}
		total *= n
	}
	return total
}
