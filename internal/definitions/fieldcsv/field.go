package fieldcsv

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// fill is the data_type of bits that are skipped.
const fill = "fill"

var kinds = map[string]datatype.Kind{
	"uint":  datatype.Unsigned,
	"int":   datatype.Signed,
	"float": datatype.Float,
	"str":   datatype.Text,
	fill:    datatype.Bytes,
}

// typePattern matches a data_type, with the shape of an array if it has one: uint, or uint(12, 24).
var typePattern = regexp.MustCompile(`^(\w+)\s*(?:\((.*)\))?$`)

// splitType takes a data_type apart. One that cannot be is returned whole, as a name that is not among the kinds.
func splitType(dataType string) (name, shape string, isArray bool) {
	match := typePattern.FindStringSubmatch(strings.ToLower(dataType))
	if match == nil {
		return dataType, "", false
	}
	shape = strings.TrimSuffix(strings.TrimSpace(match[2]), ",") // Python writes one dimension as (4,).
	return match[1], shape, strings.Contains(dataType, "(")
}

// field reads a row's data_type and bit_length.
func (r row) field(problems *textfile.Problems) (f datatype.Field, isFill bool) {
	name, shape, isArray := splitType(r.cells[typeColumn])
	kind, known := kinds[name]
	f = datatype.Field{Name: "Value", Kind: kind, Bits: r.bits(lengthColumn, 1, problems)}
	switch {
	case !known:
		problems.Addf(r.place, "there is no data_type %q: %s",
			r.cells[typeColumn], phrase.Suggest(name, []string{"uint", "int", "float", "str", fill}))
	case f.Bits == 0: // Its bit_length has been reported.
	case kind == datatype.Float && !slices.Contains([]int{16, 32, 64}, f.Bits):
		problems.Addf(r.place, "a float cannot have %d bits: make bit_length 16, 32 or 64", f.Bits)
	case kind == datatype.Text && f.Bits%8 != 0:
		problems.Addf(r.place, "a str cannot have %d bits: make bit_length 8 for each character", f.Bits)
	case kind.Numeric() && f.Bits > 64:
		f.Kind = datatype.Bytes // Too wide for a number, it is given in hex.
	}
	if isArray {
		f.Count = r.elementCount(shape, max(f.Bits, 1), problems)
	}
	return f, name == fill
}

// bits reads a column that holds a number of bits.
func (r row) bits(column string, least int, problems *textfile.Problems) int {
	n, err := numeral.ParseWithin(r.cells[column], least, dictionary.PacketBits)
	if err != nil {
		problems.Addf(r.place, "%s: %v: give a number of bits", column, err)
	}
	return n
}

// elementCount multiplies out an array's shape.
func (r row) elementCount(shape string, elementBits int, problems *textfile.Problems) int {
	total := 1
	for dimension := range strings.SplitSeq(shape, ",") {
		n, err := numeral.ParseWithin(dimension, 1, dictionary.PacketBits/elementBits/total)
		if err != nil {
			problems.Addf(r.place, "%s is not an array of fixed size that fits a packet: "+
				"write a shape such as uint(4), or use XTCE for sizes that vary", r.cells[typeColumn])
			return 1
		}
		total *= n
	}
	return total
}

// typeName names the type of a row's field, as uint12 or uint12x4.
func (r row) typeName(f datatype.Field) string {
	kind, _, _ := strings.Cut(strings.ToLower(r.cells[typeColumn]), "(")
	if f.Count > 0 {
		return fmt.Sprintf("%s%dx%d", strings.TrimSpace(kind), f.Bits, f.Count)
	}
	return fmt.Sprint(kind, f.Bits)
}
