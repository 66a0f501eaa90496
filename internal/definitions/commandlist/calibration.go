package commandlist

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

// readInverse reads a calibration as telemetry's YAML writes one, from the raw value to the calibrated one, so that
// the same lines serve a setting and its readback. It returns the conversion that goes the other way.
func readInverse(m yamlfile.Map) *datatype.Calibration {
	polynomial, spline := m.Get("polynomial"), m.Get("spline")
	if polynomial.Present() == spline.Present() {
		m.Failf("a calibration is either `polynomial: [C0, C1]` or a `spline` of two or more points: give one")
		return nil
	}
	if spline.Present() {
		return &datatype.Calibration{Spline: readInverseSpline(spline), Extrapolate: m.Get("extrapolate").Bool()}
	}
	c := polynomial.Floats()
	if len(c) != 2 || c[1] == 0 {
		polynomial.Failf("only a straight line gives one raw value for each value: " +
			"write [C0, C1] with a C1 that is not 0, or use a spline")
		return nil
	}
	return &datatype.Calibration{Polynomial: []float64{-c[0] / c[1], 1 / c[1]}}
}

func readInverseSpline(list yamlfile.Node) (points []datatype.Point) {
	for _, item := range list.Items() {
		pair := item.Floats()
		if len(pair) != 2 {
			item.Failf("a point of a spline is a pair: write [RAW, CALIBRATED]")
			return nil
		}
		if n := len(points); n > 0 && pair[0] <= points[n-1].Calibrated {
			item.Failf("the raw values of a spline must rise: sort its points")
		}
		points = append(points, datatype.Point{Raw: pair[1], Calibrated: pair[0]})
	}
	if len(points) < 2 {
		list.Failf("a spline needs two points or more: add some")
		return nil
	}
	if points[0].Raw > points[1].Raw {
		slices.Reverse(points)
	}
	for i := 1; i < len(points); i++ {
		if points[i].Raw <= points[i-1].Raw {
			list.Failf("the calibrated values must only rise or only fall, so that each has one raw value: mend them")
			return nil
		}
	}
	return points
}
