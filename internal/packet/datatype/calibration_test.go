package datatype_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestCalibrations(t *testing.T) {
	points := []datatype.Point{{Raw: 0, Calibrated: 10}, {Raw: 2, Calibrated: 20}, {Raw: 4, Calibrated: 0}}
	nan := math.NaN()
	for _, c := range []struct {
		calibration datatype.Calibration
		want        []float64
	}{
		{datatype.Calibration{Polynomial: []float64{1, 2, 3}}, []float64{2, 6, 17, 57, 86}},
		{datatype.Calibration{Spline: points}, []float64{nan, 15, 20, 0, nan}},
		{datatype.Calibration{Spline: points, Extrapolate: true}, []float64{5, 15, 20, 0, -10}},
		{datatype.Calibration{Spline: points, Stepped: true}, []float64{nan, 10, 20, 0, nan}},
		{datatype.Calibration{}, []float64{nan, nan, nan, nan, nan}},
	} {
		var got []float64
		for _, x := range []float64{-1, 1, 2, 4, 5} {
			got = append(got, c.calibration.Apply(x))
		}
		testkit.Equal(t, fmt.Sprintf("%+v", c.calibration), got, c.want)
	}
}

func TestLimitsAndBoundsApplyAfterCalibration(t *testing.T) {
	f := datatype.U("T", 8)
	testkit.Equal(t, "with no limits", f.LimitState(0), datatype.NoLimits)
	f.Calibration = &datatype.Calibration{Polynomial: []float64{0, 10}}
	f.Limits = &datatype.Limits{Alarms: []datatype.Alarm{
		{State: datatype.Critical, Interval: datatype.Interval{Min: 50, Max: 60}, Inside: true},
		{State: datatype.Warning, Interval: datatype.Interval{Min: 0, Max: 20}},
	}}
	testkit.Equal(t, "on a limit", f.LimitState(2), datatype.Nominal)
	testkit.Equal(t, "past it", f.LimitState(3), datatype.Warning)
	testkit.Equal(t, "with two alarms", f.LimitState(5), datatype.Critical)

	f.Bounds = &datatype.Interval{Min: 0, Max: 20}
	testkit.Equal(t, "valid within calibrated bounds", f.Valid(3), false)
	f.RawBounds = true
	testkit.Equal(t, "valid within raw bounds", f.Valid(3), true)
}
