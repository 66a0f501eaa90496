package cli

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func check(t *testing.T, text string) result {
	return umbilical(t, "check", testkit.File(t, t.TempDir(), "it.yaml", text))
}

func TestTheExamplesAreSound(t *testing.T) {
	printed := succeed(t, "check",
		examples+"assembly.yaml", examples+"board.downsampler.yaml", examples+"parameters.record.yaml")
	testkit.Says(t, printed, "6 services and 10 wires")
}

func TestCheckFindsEveryMistakeOfAnAssembly(t *testing.T) {
	checked := check(t, `services:
  first:
    component: downsampler
    filtre: 1:2
    connect:
      - space_packet=secnod
      - space_packet=store
  second:
    component: downsampler
    id-base: 1001
  store: {component: paramstore, table-bytes: 8}
  heater: {}
`)
	testkit.Says(t, checked,
		"it.yaml:4: ...did you mean filter?",
		"it.yaml:6: ...dangles...did you mean second?",
		"it.yaml:7: ...the paramstore takes no space_packet",
		"event ids of second...overlap those of first",
		"both listen on 127.0.0.1:7004",
		`it.yaml:12: there is no component "heater"`,
		"exit 1")
}

func TestCheckListsWhatIsNotAProduct(t *testing.T) {
	checked := check(t, `name,data_type,bit_length,bit_offset
Apid,uint,11,5
Wide,str,800,48
Plain,uint,8,
`)
	testkit.Says(t, checked, "1 data product", "Apid...primary header", "Wide...product buffer", "exit 0")
}

func TestAssembliesAndFilterListsAsPeopleSaveThem(t *testing.T) {
	for clean, want := range map[string]string{
		"services:\n  downsampler:\n    filter: 1:2\n":              "ok, an assembly of 1 service",
		"downsampled_packets:\n  - apid: 1\n    filter_factor: 2\n": "ok, a filter list of 1 APID",
	} {
		for _, saved := range testkit.AsSaved(clean) {
			testkit.Says(t, check(t, saved), want, "exit 0")
		}
	}
}
