package definitions_test

import (
	"fmt"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const sheet = "name,data_type,bit_length\nFromCSV,uint,8\n"

// list returns Adamant's list of one product.
func list(name string, apid int) string {
	return fmt.Sprintf("data_products:\n  - {name: %s, apid: %d, time: current_time, bit_length: 8, offset: 0}\n",
		name, apid)
}

// load reads some files, called defs0, defs1 and so on.
func load(t *testing.T, options definitions.Options, texts ...string) (*dictionary.Definitions, string, error) {
	t.Helper()
	folder := t.TempDir()
	for i, text := range texts {
		options.Paths = append(options.Paths, testkit.File(t, folder, fmt.Sprint("defs", i), text))
	}
	var notices string
	loaded, err := options.Load(func(notice string) { notices += notice + "\n" })
	return loaded, notices, err
}

func withAPID(apid packed.APID) definitions.Options {
	var set byapid.Set
	set.Add(apid)
	return definitions.Options{APIDs: []byapid.Set{set}}
}

func TestAFormatIsKnownByItsText(t *testing.T) {
	const xtce, csv definitions.Format = "XTCE", "ccsdspy's CSV"
	for text, want := range map[string]definitions.Format{
		"\n <SpaceSystem/>":      xtce,
		"<!--\n" + sheet + "-->": xtce,
		sheet:                    csv,
		"Fields:\n" + sheet:      csv,
		"a,b\n1,2\n":             csv,
		list("A", 1):             definitions.YAML,
		"# name,data_type,bit_length\n" + list("A", 1): definitions.YAML,
		"services: {a: 1, b: 2}":                       definitions.YAML,
		"":                                             definitions.YAML,
	} {
		testkit.Equal(t, fmt.Sprintf("the format of %q", text), definitions.FormatOf([]byte(text)), want)
	}
}

func TestAdamantsListsAreNumberedFirstAndAsOne(t *testing.T) {
	loaded, _, err := load(t, withAPID(7), sheet, list("A", 1), list("B", 2), list("C", 1))
	testkit.OK(t, err)
	var names []string
	for _, p := range loaded.Products {
		names = append(names, p.Name)
	}
	testkit.Equal(t, "the products", names, []string{"A", "C", "B", "FromCSV"})
}

func TestEachCSVTakesOneAPID(t *testing.T) {
	_, _, err := load(t, withAPID(7), sheet, sheet)
	testkit.Says(t, err, "defs1: a CSV does not say which packets")

	_, notices, err := load(t, definitions.Options{Checking: true}, sheet)
	testkit.OK(t, err)
	testkit.Says(t, notices, "defs0: a CSV does not say which packets")

	_, notices, err = load(t, withAPID(7), list("A", 1))
	testkit.OK(t, err)
	testkit.Says(t, notices, "an --apid is left over")
}

func TestWhatIsNotDefinitions(t *testing.T) {
	refused := func(text, pattern string) {
		t.Helper()
		_, _, err := load(t, withAPID(1), text)
		testkit.Says(t, err, pattern)
	}
	refused("", "defs0...empty")
	refused("PK\x03\x04\x14\x00\x06\x00", "defs0...CSV")

	_, _, err := load(t, definitions.Options{Paths: []string{"missing.xml", t.TempDir()}})
	testkit.Says(t, err, "missing.xml...no such file", "folder")
}
