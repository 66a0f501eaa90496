package definitions_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestOmissionsAreGroupedWithTheCostliestFirst(t *testing.T) {
	var all definitions.Omissions
	add := func(kind dictionary.OmissionKind, cause string, names ...string) {
		for _, name := range names {
			at := textfile.Place{File: "f", Line: len(all) + 1}
			all = append(all, dictionary.Omission{Kind: kind, Cause: cause, Name: name, Place: at})
		}
	}
	add(dictionary.OmittedCalibration, "code", "X", "Y")
	add(dictionary.OmittedPacket, "code", "A")
	add(dictionary.OmittedPacket, "a cycle", "B", "C", "D", "E", "F")
	testkit.Equal(t, "the packets", all.Count(dictionary.OmittedPacket), 6)
	testkit.Equal(t, "the lines", all.ByCause(), []string{
		"5 kinds of packet: a cycle (B, C, D and 2 more; see f:4)",
		"1 kind of packet: code (A; see f:3)",
		"2 calibrations: code (X, Y; see f:1)",
	})
}
