package fieldcsv

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// unplaced is the offset of a field with no bit_offset.
const unplaced = -1

// field is what one row means.
type field struct {
	datatype.Field
	name, description string
	place             textfile.Place
	family            string
	offset            int  // from the start of the packet, or unplaced
	faulty            bool // a mistake in its row has been reported

	// An array whose length varies has one of these, and a Count of 1.
	expands   bool   // it takes what the other fields leave
	countedBy string // the name of the field that holds its length
}

func (f *field) isFill() bool { return f.family == fillFamily }

func (f *field) varies() bool { return f.expands || f.countedBy != "" }

// typeName names the field's type, as uint12 or uint12x4.
func (f *field) typeName() string {
	if f.Count > 0 && !f.varies() {
		return fmt.Sprintf("%s%dx%d", f.family, f.Bits, f.Count)
	}
	return fmt.Sprint(f.family, f.Bits)
}

// rowReader reads the cells of one row.
type rowReader struct {
	row
	decimalCommas     bool // of its sheet
	problems, notices *textfile.Problems
}

func (r rowReader) field() field {
	problemsBefore := r.problems.Count()
	t := parseType(r.cells[typeColumn])
	f := field{
		Field:       datatype.Field{Name: "Value", Kind: kinds[t.family], Unit: r.cells[unitsColumn]},
		name:        r.cells[nameColumn],
		description: r.cells[descriptionColumn],
		place:       r.place,
		family:      t.family,
		offset:      unplaced,
	}
	r.readWidth(&f, t)
	if t.isArray {
		r.readShape(&f, t.shape)
	}
	if r.cells[offsetColumn] != "" {
		f.offset = r.bits(offsetColumn, 0)
	}
	if !f.isFill() {
		r.readOrder(&f)
		r.readCalibration(&f)
		if f.name == "" {
			r.problems.Addf(r.place, "the field has no name: give it one, or make its data_type fill")
		}
	}
	f.faulty = r.problems.Count() > problemsBefore
	return f
}

func (r rowReader) readWidth(f *field, t dataType) {
	f.Bits = t.bits
	if t.bits == 0 || r.cells[lengthColumn] != "" {
		f.Bits = r.bits(lengthColumn, 1)
	}
	switch {
	case !slices.Contains(families, t.family):
		r.problems.Addf(r.place, "there is no data_type %q: %s",
			r.cells[typeColumn], phrase.Suggest(t.family, families))
	case f.Bits == 0: // Its bit_length has been reported.
	case t.bits != 0 && t.bits != f.Bits:
		r.problems.Addf(r.place, "%s has %d bits for each value, and bit_length says %d: correct one, or write %s",
			r.cells[typeColumn], t.bits, f.Bits, t.family)
	case f.Kind == datatype.Float && !slices.Contains([]int{16, 32, 64}, f.Bits):
		r.problems.Addf(r.place, "a float cannot have %d bits: make bit_length 16, 32 or 64", f.Bits)
	case f.Kind == datatype.Text && f.Bits%8 != 0:
		r.problems.Addf(r.place, "a str cannot have %d bits: make bit_length 8 for each character", f.Bits)
	case f.Kind.Numeric() && f.Bits > 64:
		f.Kind = datatype.Bytes // Too wide for a number, it is given in hex.
	}
}

// bits reads a column that holds a number of bits.
func (r rowReader) bits(column string, least int) int {
	n, err := r.whole(column, least, dictionary.PacketBits)
	if err != nil {
		r.problems.Addf(r.place, "%s: %v: give a number of bits", column, err)
	}
	return n
}

// whole reads a column that holds a whole number.
func (r rowReader) whole(column string, least, greatest int) (int, error) {
	n, rounded, err := parseWhole(r.cells[column], least, greatest)
	if rounded {
		r.notices.Addf(r.place, "%s: %s is taken to be exactly %d: if a spreadsheet rounded it, write it in full",
			column, r.cells[column], n)
	}
	return n, err
}

// readShape reads what is in an array's brackets: its dimensions, expand, or the name of a field.
func (r rowReader) readShape(f *field, shape string) {
	f.Count = 1
	name := strings.Trim(shape, `'"`)
	initial, _ := utf8.DecodeRuneInString(name)
	switch {
	case strings.EqualFold(name, "expand"):
		f.expands = true
	case unicode.IsLetter(initial) || initial == '_':
		f.countedBy = name
	default:
		f.Count = r.elementCount(shape, max(f.Bits, 1))
	}
}

// elementCount multiplies out an array's dimensions.
func (r rowReader) elementCount(shape string, elementBits int) int {
	total := 1
	for dimension := range strings.SplitSeq(shape, ",") {
		n, _, err := parseWhole(dimension, 1, dictionary.PacketBits/elementBits/total)
		if err != nil {
			r.problems.Addf(r.place, "%s is not an array that fits a packet: "+
				"write a shape such as uint(4), uint(expand), or uint(FIELD) with an earlier field's name",
				r.cells[typeColumn])
			return 1
		}
		total *= n
	}
	return total
}

func (r rowReader) readOrder(f *field) {
	switch strings.TrimSuffix(strings.ReplaceAll(fold(r.cells[orderColumn]), "_", ""), "endian") {
	case "", "big", "be":
		return
	case "little", "le":
	default:
		r.problems.Addf(r.place, "there is no byte_order %q: write big or little", r.cells[orderColumn])
		return
	}
	switch {
	case f.Bits <= 8 || f.Kind == datatype.Text: // Single bytes have no order.
	case f.Bits%8 != 0 || !f.Kind.Numeric():
		r.problems.Addf(r.place, "%s cannot be little-endian with %d bits: "+
			"a CSV can reverse only 2 to 8 whole bytes, so read the whole word, or use XTCE", f.name, f.Bits)
	default:
		f.Order = datatype.Swapped
	}
}

// readCalibration reads scale and bias. A field that they would not change stays as it is, and so stays exact.
func (r rowReader) readCalibration(f *field) {
	scale, bias := r.real(scaleColumn, 1), r.real(biasColumn, 0)
	switch {
	case scale == 1 && bias == 0:
	case !f.Kind.Numeric():
		r.problems.Addf(r.place, "%s is not a number of up to 64 bits, so it has no scale or bias: empty those cells",
			f.name)
	case scale == 0:
		r.problems.Addf(r.place, "a scale of 0 gives %s the same value always: "+
			"leave the cell empty for none, and write decimals with a point", f.name)
	default:
		f.Calibration = &datatype.Calibration{Polynomial: []float64{bias, scale}}
	}
}

func (r rowReader) real(column string, ifEmpty float64) float64 {
	if r.cells[column] == "" {
		return ifEmpty
	}
	x, err := parseReal(r.cells[column], r.decimalCommas)
	if err != nil {
		r.problems.Addf(r.place, "%s: %v", column, err)
		return ifEmpty
	}
	return x
}
