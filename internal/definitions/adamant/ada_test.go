package adamant

import (
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

const preamble = `
	Width : constant := 2**3;  -- a comment
	type Small is mod Width with Size => 3;
	subtype Part is Small range 1 .. Small'Last - 1;
	Again : constant Integer := Again + 1;
	Seven : constant Short_Float := 7.0;
	Two : constant := 1.0 + 1.0;
	subtype Gain is Float range 2.0 .. 7.0;
	Separator : constant Character := ';';
	type Row is array (Part) of Small;
	subtype Name is String (3 .. 7);
	subtype Place is Natural range Name'Range;
	package Inner is
		Seven : constant := Width - 1;
	end Inner;
`

func scopeOf(t *testing.T, preamble string) *scope {
	folder := t.TempDir()
	return newLibrary(folder, dictionary.Reading{Problems: new(textfile.Problems)}).newScope(folder, preamble)
}

func evaluate(t *testing.T, text string) (number, error) {
	return scopeOf(t, preamble).evaluator(nil).whole(tokenize(text))
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"1 + 2 * 3":      "7",
		"-(1 + 2) * 3":   "-9",
		"7 / 2":          "3",
		"7.0 / 2.0":      "7/2",
		"16#FF# + 1_000": "1255",
		"1.5e-1":         "3/20",
		"2**64 - 1":      "18446744073709551615",
		"width":          "8",
		"Part'Last":      "6",
	} {
		value, err := evaluate(t, text)
		testkit.OK(t, err)
		testkit.Equal(t, text, value.RatString(), want)
	}
}

func TestOnlyADivisionOfIntegersTruncates(t *testing.T) {
	for text, want := range map[string]string{
		"(7.0) / (2.0)":          "7/2",
		"Seven / Two":            "7/2",
		"(3.5 + 3.5) / Two":      "7/2",
		"Gain'Last / Gain'First": "7/2",
		"Float (7) / Float (2)":  "7/2",
		"Two**3 / 16":            "1/2",
		"2.0**(-2)":              "1/4",
		"Inner.Seven / 2":        "3",
		"-7 / 2":                 "-3",
		"Integer (Seven) / 2":    "3",
		"Integer (-2.5)":         "-3",
		"(-7) mod 3":             "2",
		"7 mod (-3)":             "-2",
		"(-7) rem 3":             "-1",
	} {
		value, err := evaluate(t, text)
		testkit.OK(t, err)
		testkit.Equal(t, text, value.RatString(), want)
	}
}

func TestAnArraysAttributesAreThoseOfItsIndex(t *testing.T) {
	for text, want := range map[string]string{
		"Row'First": "1", "Row'Last": "6", "Name'Length": "5", "Place'First": "3", "Place'Last": "7",
	} {
		value, err := evaluate(t, text)
		testkit.OK(t, err)
		testkit.Equal(t, text, value.RatString(), want)
	}
	_, err := evaluate(t, "String'Last")
	testkit.Says(t, err, "not a known constant")
}

func TestExpressionsThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"1 / 0":                  "division by zero",
		"(1":                     "closing parenthesis",
		"1 2":                    "not expected",
		"2**5000":                "exponent",
		"2**4000 * 2**4000":      "too large",
		"Again":                  "by way of itself",
		"Height":                 "not a known constant",
		strings.Repeat("(", 100): "nests over 64",
	} {
		_, err := evaluate(t, text)
		testkit.Says(t, err, want)
	}
}

func TestAggregates(t *testing.T) {
	pair := datatype.Record("Pair.T", datatype.U("X", 8), datatype.U("Y", 8))
	array := datatype.Field{Name: "List", Bits: 8, Count: 3}
	recordType := datatype.Record("Both.T", datatype.Nested{Name: "Pair", Type: pair}, array)
	s := scopeOf(t, "")
	assign := func(text string) ([]byte, error) {
		r := newRecord(recordType)
		err := r.assign(s, component{end: len(recordType.Fields)}, tokenize(text), 0)
		return r.Defaults, err
	}
	for text, want := range map[string]string{
		"((1, 2), [3, 4, 5])":                               "0102 030405",
		"(List => (others => 9), pair => (Y => 2, X => 1))": "0102 090909",
		"((X | Y => 7), (0 .. 1 => 3, others => 4))":        "0707 030304",
	} {
		testkit.Equal(t, text, testkit.Must(assign(text)), testkit.Hex(want))
	}
	for text, want := range map[string]string{
		"1":                          "a list in parentheses is needed",
		"(Pair => (1, 2))":           "List has no value",
		"(Piar => (1, 2))":           "did you mean Pair?",
		"((1, 2, 3), (others => 0))": "3 values for 2 components",
		"((1, 256), (others => 0))":  "Pair.Y",
	} {
		_, err := assign(text)
		testkit.Says(t, err, want)
	}
}
