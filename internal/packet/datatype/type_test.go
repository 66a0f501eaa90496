package datatype_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestANestedRecordIsFlattenedAndChecked(t *testing.T) {
	levels := datatype.I("Levels", 8).Within(-2, 5)
	levels.Count = 3
	levels.NumberEach = true
	inner := datatype.Record("Inner", datatype.Bool("On", 8), levels)
	outer := datatype.Record("Outer",
		datatype.Nested{Name: "A", Type: inner},
		datatype.Nested{Name: "B", Type: inner, Unchecked: true},
		datatype.F("X", 32),
		datatype.U("Last", 3))
	var fields []string
	for _, f := range outer.Fields {
		fields = append(fields, fmt.Sprintf("%s@%d#%d", f.Name, f.Offset, f.Number))
	}
	testkit.Equal(t, "the names, offsets and numbers", fields,
		[]string{"A.On@0#1", "A.Levels@8#2", "B.On@32#5", "B.Levels@40#6", "X@64#9", "Last@96#10"})
	testkit.Equal(t, "the size", outer.Size(), 13)

	for data, want := range map[string]uint32{
		"01 FE0005 FFFFFFFF 3F800000 FF": 0,
		"02 FD0000 00000000 00000000 00": 1,
		"00 FD0000 00000000 00000000 00": 2,
		"00 000006 00000000 00000000 00": 4,
		"00 000000 00000000 7F800000 00": 9,
	} {
		fault, found := outer.Check(testkit.Hex(data))
		testkit.Equal(t, "a fault in "+data, found, want != 0)
		testkit.Equal(t, "its number", fault.Number, want)
	}
}

func TestByteOrdersSignsAndFloats(t *testing.T) {
	for _, c := range []struct {
		field datatype.Field
		data  string
		want  float64
	}{
		{datatype.Field{Bits: 16, Order: datatype.LittleEndian}, "3412", 0x1234},
		{datatype.Field{Bits: 9, Offset: 4, Order: datatype.LittleEndian}, "3FF2", 0x123},
		{datatype.Field{Bits: 16, Offset: 4, Order: datatype.Swapped}, "F3412F", 0x1234},
		{datatype.Field{Bits: 4, Kind: datatype.Signed}, "D0", -3},
		{datatype.Field{Bits: 4, Kind: datatype.Signed, Sign: datatype.OnesComplement}, "D0", -2},
		{datatype.Field{Bits: 4, Kind: datatype.Signed, Sign: datatype.SignMagnitude}, "D0", -5},
		{datatype.F("", 16), "C100", -2.5},
		{datatype.F("", 16), "0001", 0x1p-24},
		{datatype.F("", 16), "7BFF", 65504},
		{datatype.F("", 16), "FC00", math.Inf(-1)},
		{datatype.F("", 16), "7C01", math.NaN()},
		{datatype.F("", 64), "3FF8000000000000", 1.5},
	} {
		testkit.Equal(t, c.data, c.field.Float64(c.field.Read(testkit.Hex(c.data), 0)), c.want)
	}
}

func TestAppendBitsAlignsToTheRight(t *testing.T) {
	b := testkit.Hex("123456")
	testkit.Equal(t, "whole bytes", datatype.AppendBits([]byte{9}, b, 8, 16), testkit.Hex("093456"))
	testkit.Equal(t, "12 bits", datatype.AppendBits(nil, b, 4, 12), testkit.Hex("0234"))
}
