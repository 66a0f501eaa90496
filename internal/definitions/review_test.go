package definitions_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestHexHasTheHazardsOfTheCommandThatItMayBe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "board.yaml")
	testkit.OK(t, os.WriteFile(path, []byte(`
apid: 1
commands:
  - {name: Noop, bytes: "00"}
  - {name: Fire, bytes: "01", hazardous: it burns}
  - name: Valve
    bytes: "02"
    arguments:
      - {name: state, type: u8, labels: [SHUT, OPEN], hazardous: {OPEN: it vents}}
      - {name: seconds, type: u8, range: [0, 9]}
`), 0o600))
	set := testkit.Must((&definitions.Options{Paths: []string{path}}).LoadCommands(func(string) {}))
	for _, c := range []struct{ packet, name, hazard string }{
		{"1001c000000000", "Noop", ""},
		{"1001c000000009", "", ""},
		{"1001c000000001", "Fire", "it burns"},
		{"1001c00000010155", "", "it starts as Fire does, and it burns"},
		{"1001c0000002020001", "Valve", ""},
		{"1001c0000002020101", "Valve", "state=OPEN: it vents"},
		{"1001c00000020201ff", "Valve", "some values of state are hazardous, which cannot be ruled out here"},
	} {
		name, found := set.Review(testkit.Hex(c.packet), checksum.None)
		testkit.Equal(t, "the name of "+c.packet, name, c.name)
		testkit.Equal(t, "the hazard of "+c.packet, found.Hazard, c.hazard)
	}
}
