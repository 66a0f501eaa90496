package datatype_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func tidied(t *testing.T, c datatype.Calibration, raw int64) float64 {
	f := datatype.I("X", 64)
	f.Calibration = &c
	tidy := f.Tidy(datatype.Raw(raw), f.Calibrated(datatype.Raw(raw)))
	if quick := f.TidyCalibrated(datatype.Raw(raw)); math.Float64bits(quick) != math.Float64bits(tidy) {
		t.Errorf("TidyCalibrated gives %v for %d, and Tidy %v", quick, raw, tidy)
	}
	return tidy
}

func linear(bias, scale float64) datatype.Calibration {
	return datatype.Calibration{Polynomial: []float64{bias, scale}}
}

func TestTidyDropsOnlyTheNoiseOfArithmetic(t *testing.T) {
	for _, c := range []struct {
		calibration datatype.Calibration
		raw         int64
		want        string
	}{
		{linear(0, 0.001), -9, "-0.009"},
		{linear(-273.15, 0.01), 27316, "0.01"},
		{linear(0.3, -0.1), 3, "0"},
		{linear(0, 1e-15), 3, "3e-15"},
		{linear(0, 1.0/3), 1, "0.3333333333333333"},
		{linear(0, 1e-6), 1714521600123401, "1714521600.123401"},
		{linear(0, 1), 1<<53 - 1, "9007199254740991"},
		{datatype.Calibration{Spline: []datatype.Point{{Calibrated: -0.7}, {Raw: 10, Calibrated: 0.3}}}, 8, "0.1"},
		{datatype.Calibration{Segments: []datatype.Segment{{Polynomial: []float64{-40, 0.1}}}}, 401, "0.1"},
		{datatype.Calibration{}, 1, "NaN"},
	} {
		testkit.Equal(t, "the value", string(datatype.AppendFloat(nil, tidied(t, c.calibration, c.raw), 64)), c.want)
	}
}

func TestTidyGivesWhatDecimalArithmeticDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	decimal := func() (*big.Rat, float64) {
		exact := big.NewRat(random.Int64N(20001)-10000, int64(math.Pow10(random.IntN(7))))
		nearest, _ := exact.Float64()
		return exact, nearest
	}
	for range 20000 {
		exactBias, bias := decimal()
		exactScale, scale := decimal()
		raw := random.Int64N(1 << 12)
		exact := new(big.Rat).Mul(exactScale, big.NewRat(raw, 1))
		want, _ := exact.Add(exact, exactBias).Float64()
		if got := tidied(t, linear(bias, scale), raw); got != want {
			t.Fatalf("%d × %v + %v gives %v, want %v", raw, scale, bias, got, want)
		}
	}
}
