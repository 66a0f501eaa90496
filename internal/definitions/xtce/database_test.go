package xtce_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// loadFiles loads texts as files, in order, and returns the notices too.
func loadFiles(t *testing.T, texts ...string) (loaded *dictionary.Definitions, notices string) {
	t.Helper()
	var options definitions.Options
	folder := t.TempDir()
	for i, content := range texts {
		options.Paths = append(options.Paths, testkit.File(t, folder, fmt.Sprint(i, ".xml"), content))
	}
	loaded, err := options.Load(func(notice string) { notices += notice + "\n" })
	testkit.OK(t, err)
	return loaded, notices
}

// unit is a space system whose one packet has a parameter Level, and takes all else from Top.
func unit(name, kind string) string {
	return `<SpaceSystem name="` + name + `"><TelemetryMetaData>
		<ParameterSet><Parameter name="Level" parameterTypeRef="../Top/K"/></ParameterSet>
		<ContainerSet>` + extends("Status", "/Top/Packet", equals("/Top/K", kind), "Level") + `</ContainerSet>
	</TelemetryMetaData></SpaceSystem>`
}

func productNames(loaded *dictionary.Definitions) (names []string) {
	for _, p := range loaded.Products {
		names = append(names, p.Name)
	}
	return names
}

func TestFilesAreOneDatabaseInAnyOrder(t *testing.T) {
	texts := []string{unit("Pump", "1"), simpleXTCE(integer("K", "")), unit("Fan", "2")}
	for range 2 {
		loaded, notices := loadFiles(t, texts...)
		testkit.Equal(t, "the notices", notices, "")
		testkit.Equal(t, "the products", productNames(loaded), []string{"K", "Fan/Level", "Pump/Level"})
		testkit.Equal(t, "the values", decode(t, loaded, "0107", "0208"), "{K:1,Pump/Level:7} {K:2,Fan/Level:8}")
		slices.Reverse(texts)
	}
}

func TestFilesThatStandAloneKeepTheirOwnNames(t *testing.T) {
	other := xtceOf([]string{integer("A", `sizeInBits="16"`)}, extends("Packet", "Header", equals("APID", "2"), "A"))
	loaded, notices := loadFiles(t, other, simpleXTCE(integer("A", "")))
	testkit.Equal(t, "the notices", notices, "")
	testkit.Equal(t, "the products", productNames(loaded), []string{"A", "A"})
	testkit.Equal(t, "the values", decode(t, loaded, "0102"), "{A:1}")
}

func TestANameThatTwoOtherFilesDeclareIsNotGuessed(t *testing.T) {
	top := simpleXTCE(integer("K", ""))
	_, notices := loadFiles(t, unit("Pump", "1"), top, top)
	testkit.Says(t, notices, "Status is left out: a reference to a name that is declared twice")
}

// outcome says what becomes of a packet of APID 1.
func outcome(decoder *dictionary.Decoder, data string) string {
	var words []string
	for _, row := range decoder.Decode(testkit.SpacePacket(1, 0, testkit.Hex(data))) {
		words = append(words, row.Shape.Name)
		if row.Rival != nil {
			words = append(words, "or "+row.Rival.Name)
		}
	}
	if unloaded := decoder.Unloaded(); unloaded != nil {
		words = append(words, "unloaded "+unloaded.Name)
	}
	return strings.Join(words, " ")
}

func TestAFaultCostsOnlyThePacketsThatDependOnIt(t *testing.T) {
	isTwo := equals("K", "2")
	for _, c := range []struct{ name, bad, cause, ofTwo, ofThree string }{
		{"a missing parameter", extends("Bad", "Packet", isTwo, "Nowhere"), "does not exist", "unloaded Bad", "Packet"},
		{"no size", extends("Bad", "Packet", isTwo, "Squeezed"), "an algorithm reads", "unloaded Bad", "Packet"},
		{
			"a count that comes too late", extends("Bad", "Packet", isTwo, entry("A", repeat(valueOf("B"))), "B"),
			"B does not come earlier", "unloaded Bad", "Packet",
		},
		{
			"more than a packet holds", extends("Bad", "Packet", isTwo, entry("A", repeat(fixed(70_000)))),
			"past the longest packet", "unloaded Bad", "Packet",
		},
		{
			"half a criterion", extends("Bad", "Packet", isTwo+equals("Nowhere", "1"), "A"),
			"does not exist", "unloaded Bad", "Packet",
		},
		{
			"no criterion to go by", extends("Bad", "Packet", equals("Nowhere", "1"), "A"),
			"does not exist", "unloaded Bad", "unloaded Bad",
		},
		{
			"a criterion on its own field", extends("Bad", "Packet", equals("A", "1"), "A"),
			"A does not come earlier", "Packet", "Packet",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			loaded, notices := loadFiles(t, xtceOf(append(octets("K", "A", "B"), byAlgorithm("Squeezed", -1)),
				extends("Packet", "Header", equals("APID", "1"), "K"),
				c.bad,
				extends("Heir", "Bad", equals("K", "2")),
				extends("Good", "Packet", equals("K", "1"), "B")))
			testkit.Says(t, notices, "the packet Bad is left out: ..."+c.cause, "the packet Heir is left out")
			testkit.Equal(t, "the products", productNames(loaded), []string{"K", "B"})
			decoder := loaded.NewDecoder()
			testkit.Equal(t, "kind 1", outcome(decoder, "0101"), "Good")
			testkit.Equal(t, "kind 2", outcome(decoder, "0201"), c.ofTwo)
			testkit.Equal(t, "kind 3", outcome(decoder, "0301"), c.ofThree)
		})
	}
}

func TestAPacketOfAContainerWithNoBaseIsNoPlainRowOfAnother(t *testing.T) {
	loaded, _ := loadFiles(t, xtceOf(octets("K", "A"),
		extends("Packet", "Header", "", "K"),
		extends("Orphan", "Heater", equals("APID", "1"), "A")))
	testkit.Equal(t, "the outcome", outcome(loaded.NewDecoder(), "01"), "Packet or Orphan")
}

func TestTwoFilesThatDefineOnePacketAreRivals(t *testing.T) {
	other := xtceOf(octets("B"), extends("Other", "Header", equals("APID", "1"), "B"))
	loaded, _ := loadFiles(t, simpleXTCE(integer("A", "")), other)
	testkit.Equal(t, "the outcome", outcome(loaded.NewDecoder(), "01"), "Packet or Other Other or Packet")
}

func TestWhatIsNoSpacePacketCostsOnlyItself(t *testing.T) {
	truth := `<SpaceSystem name="Simulator"><TelemetryMetaData>
		<ParameterTypeSet>` + integer("Year", `sizeInBits="64"`) + `</ParameterTypeSet>
		<ParameterSet><Parameter name="Year" parameterTypeRef="Year"/></ParameterSet>
		<ContainerSet>` + block("Truth", "", "Year") + `</ContainerSet>
	</TelemetryMetaData></SpaceSystem>`
	loaded, notices := loadFiles(t, truth, packetXTCE(octets("A", "B"), []string{included("Part", "")},
		block("Part", "", "A"),
		extends("Longer", "Part", "", entry("B", repeat(fixed(6))))))
	testkit.Says(t, notices,
		"Truth is left out: nothing says which packets",
		"Longer is left out: an heir of an included")
	testkit.Equal(t, "the outcome", outcome(loaded.NewDecoder(), "0102"), "Packet")
}
