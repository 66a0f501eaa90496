package definitions_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The expected values come from cFS's own C structures, which are little-endian behind big-endian headers.
func TestTheValuesOfARecordingOfCFS(t *testing.T) {
	options := definitions.Options{Paths: []string{testkit.Capture(t, "cfs", "xtce.xml")}}
	loaded, err := options.Load(func(notice string) { t.Log(notice) })
	testkit.OK(t, err)
	decoder := loaded.NewDecoder()
	series := testkit.Series{}
	for _, packet := range testkit.CapturedPackets(t, "cfs") {
		for _, row := range decoder.Decode(packet) {
			if row.Short || row.Rival != nil {
				t.Errorf("a packet of %s is short, or matches another definition too", row.Shape.Name)
			}
			addNumbers(series, &row)
		}
	}
	series.Compare(t, "cfs")
}

// addNumbers adds the raw value of each of a row's single numbers.
func addNumbers(series testkit.Series, row *dictionary.Row) {
	for i, cell := range row.Shape.Cells {
		if row.Has(i) && cell.Field.Kind.Numeric() && cell.Field.Count == 0 {
			series.Add(int(packed.APIDOf(row.Packet)), cell.Name, cell.Field.Float64(row.Raw[i]))
		}
	}
}
