package datatype_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestStatesAndTheirAlarmsGoByTheCalibratedValue(t *testing.T) {
	f := datatype.U("V", 8)
	f.Calibration = &datatype.Calibration{Segments: []datatype.Segment{
		{From: 2, Polynomial: []float64{0, 0.5}},
		{From: 10, Polynomial: []float64{100}},
	}}
	f.States = &datatype.States{ByValue: map[float64]string{0.5: "HALF", 100: "FULL"}, Other: "ANY"}
	f.Limits = &datatype.Limits{ByLabel: map[string]datatype.LimitState{"FULL": datatype.Critical}}
	for raw, want := range map[datatype.Raw]string{1: "HALF", 9: "ANY", 10: "FULL"} {
		label, _ := f.State(raw)
		testkit.Equal(t, "the label", label, want)
	}
	testkit.Equal(t, "the state of HALF", f.LimitState(1), datatype.Nominal)
	testkit.Equal(t, "the state of FULL", f.LimitState(10), datatype.Critical)
}

func TestALittleEndianFieldIsFoundByItsTopBit(t *testing.T) {
	f := datatype.Field{Bits: 8, Order: datatype.LittleEndian}
	testkit.Equal(t, "the value", f.ReadAt([]byte{0x21, 0x43}, datatype.LittleEndianStart(12, 8)), 0x32)
}
