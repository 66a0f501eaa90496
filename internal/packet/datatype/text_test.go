package datatype_test

import (
	"encoding/binary"
	"math/big"
	"testing"
	"unicode/utf8"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestSetStoresWhatWasTypedOrSaysWhatItTakes(t *testing.T) {
	for _, c := range []struct {
		field          datatype.Field
		good, want     string
		bad, complaint string
	}{
		{datatype.I("", 8), "-128", "80", "128", "from -128 to 127"},
		{datatype.U("", 8).Within(1, 5), "0x5", "05", "0", "from 1 to 5"},
		{datatype.Bool("", 8), "TRUE", "01", "2", "one of False, True"},
		{datatype.F("", 32), "1.5", "3FC00000", "1e39", "a finite 32-bit float"},
		{datatype.Field{Bits: 16, Order: datatype.LittleEndian}, "0x1234", "3412", "-1", "from 0 to 65535"},
		{datatype.Field{Kind: datatype.Text, Bits: 24}, "hi", "686900", "long", "give at most 3"},
		{datatype.Field{Kind: datatype.Bytes, Bits: 16}, "ab cd", "ABCD", "ab", "2 bytes in hex"},
	} {
		b := testkit.Hex("555555555555")[:c.field.Bits/8]
		testkit.OK(t, c.field.Set(b, []string{c.good}))
		testkit.Equal(t, c.good, b, testkit.Hex(c.want))
		testkit.Says(t, c.field.Set(b, []string{c.bad}), c.complaint)
	}
	array := datatype.Field{Bits: 8, Count: 2}
	testkit.Says(t, array.Set(make([]byte, 2), []string{"1"}), "give 2")
	testkit.Says(t, array.Set(make([]byte, 2), []string{"1", "x"}), "element 1: ")
}

func TestRestrictKeepsWhatTheBitsCanHold(t *testing.T) {
	f := datatype.I("", 8)
	testkit.Equal(t, "an overlap", f.Restrict(big.NewInt(-1000), big.NewInt(7)), true)
	testkit.Equal(t, "the range", f.Accepts(), "a whole number from -128 to 7")
	testkit.Equal(t, "no overlap", f.Restrict(big.NewInt(128), big.NewInt(300)), false)
}

func TestTextForms(t *testing.T) {
	for _, c := range []struct {
		form       datatype.TextForm
		data, text string
		bits       int
	}{
		{datatype.TextForm{}, "6869 00 78", "hi", 24},
		{datatype.TextForm{}, "68E9", "hé", -1},
		{datatype.TextForm{Terminator: []byte("\r\n")}, "68 0D 69 0D0A 78", "h\ri", 40},
		{datatype.TextForm{TagBytes: 1}, "02 6869 78", "hi", 24},
		{datatype.TextForm{TagBytes: 1}, "09 6869", "hi", -1},
		{datatype.TextForm{Wide: binary.BigEndian}, "0100 0069 0000", "Āi", 48},
		{datatype.TextForm{Wide: binary.BigEndian}, "FFFE 6800 0000", "h", 48},
	} {
		testkit.Equal(t, "the text of "+c.data, c.form.Text(testkit.Hex(c.data)), c.text)
		testkit.Equal(t, "the bits of "+c.data, c.form.Measure(testkit.Hex(c.data), 0), c.bits)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"1", "-0x80", "16#FF#", "1.5e-7", "true", "NaN"} {
		f.Add(text)
	}
	fields := []datatype.Field{
		datatype.U("", 64), datatype.I("", 13), datatype.F("", 32), datatype.F("", 64), datatype.Bool("", 8),
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, field := range fields {
			raw, err := field.Parse(text)
			if err != nil {
				continue
			}
			again, err := field.Parse(field.Format(raw))
			testkit.OK(t, err)
			testkit.Equal(t, "the value, formatted and parsed again", again, raw)
		}
	})
}

func FuzzTextForm(f *testing.F) {
	f.Add([]byte("\x02hi\x00"))
	f.Add([]byte("\xFF\xFEh\x00\x00\xD8"))
	forms := []*datatype.TextForm{nil, {TagBytes: 2}, {Wide: binary.BigEndian}, {Terminator: []byte("\r\n")}}
	f.Fuzz(func(t *testing.T, content []byte) {
		for _, form := range forms {
			if text := form.Text(content); !utf8.ValidString(text) {
				t.Errorf("%+v gives %q, which is not UTF-8", form, text)
			}
		}
	})
}
