package numeral_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestParseInteger(t *testing.T) {
	for want, texts := range map[string][]string{
		"255": {"255", " +2_55 ", "0255", "0XfF", "0o377", "0b1111_1111", "16#FF#", "3#100110#", "255.0", "255.00"},
		"-16": {"-16", "-0x10", "-8#20#"},

		"18446744073709551616": {"0x1_0000_0000_0000_0000"},
	} {
		for _, text := range texts {
			n, _ := numeral.ParseInteger(text)
			testkit.Equal(t, text, n.String(), want)
		}
	}
	for _, text := range []string{
		"", "-", "0x", "--1", "+-1", "0x-1", "1.5", "1.000", "1e3", "1 2",
		"0#1#", "1#0#", "17#1#", "2#2#", strings.Repeat("1", 201),
	} {
		if n, ok := numeral.ParseInteger(text); ok {
			t.Errorf("%q was read as %v", text, n)
		}
	}
}

func TestParseWithinIncludesBothEnds(t *testing.T) {
	testkit.Equal(t, "the least", testkit.Must(numeral.ParseWithin("-1", -1, 5)), -1)
	testkit.Equal(t, "the greatest", testkit.Must(numeral.ParseWithin("5", -1, 5)), 5)
	for _, text := range []string{"-2", "6", "x", "0x1_0000_0000_0000_0001"} {
		_, err := numeral.ParseWithin(text, -1, 5)
		testkit.Says(t, err, fmt.Sprintf("%q is not a whole number from -1 to 5", text))
	}
}

func TestParseHex(t *testing.T) {
	testkit.Equal(t, "the bytes", testkit.Must(numeral.ParseHex(" 0X0a F\n0 ")), []byte{0x0A, 0xF0})
	for text, want := range map[string]string{"ab g": "digit 3 is 'g'", "aé": "digit 2 is 'é'", "abc": "3 digits"} {
		_, err := numeral.ParseHex(text)
		testkit.Says(t, err, want)
	}
}

func FuzzParseInteger(f *testing.F) {
	for _, text := range []string{"-1_000", "0xFF", "16#FF#", "16.0"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := numeral.ParseInteger(text)
		if !ok || n.BitLen() > 600 { // A longer one passes the limit when it is written in decimal.
			return
		}
		again, _ := numeral.ParseInteger(n.String())
		testkit.Equal(t, "the number, read again", again.String(), n.String())
	})
}

func FuzzParseHex(f *testing.F) {
	f.Add("0x18 08C0")
	f.Fuzz(func(t *testing.T, text string) {
		b, err := numeral.ParseHex(text)
		if err != nil {
			testkit.Says(t, err, "bad hex: ")
			return
		}
		testkit.Equal(t, "the bytes, read again", testkit.Must(numeral.ParseHex(hex.EncodeToString(b))), b)
	})
}
