package xtce_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := simpleXTCE(integer("A", `sizeInBits="8"`), integer("B", `sizeInBits="8" encoding="twosComplement"`))
	for _, saved := range testkit.AsSaved(clean) {
		check(t, saved, "{A:1,B:-2}", "01FE")
	}
}

func TestXTCENamespaces(t *testing.T) {
	text := simpleXTCE(integer("A", ""))
	unprefixed := strings.Replace(text, `name="Top"`, `name="Top" xmlns="http://www.omg.org/spec/XTCE/20180204"`, 1)
	check(t, unprefixed, "{A:1}", "01")
	prefixed := strings.NewReplacer(
		"</", "</x:",
		"<", "<x:",
		`name="Top"`, `name="Top" xmlns:x="http://www.omg.org/space/xtce"`,
	).Replace(text)
	check(t, `<?xml version="1.0" encoding="ISO-8859-1"?>`+prefixed, "{A:1}", "01")
}

func TestWhatIsNotSupportedCostsOnlyItsContainers(t *testing.T) {
	odd := integer("Odd", `sizeInBits="24"`, `<ByteOrderList>`+
		`<Byte byteSignificance="1"/><Byte byteSignificance="2"/><Byte byteSignificance="0"/>`+
		`</ByteOrderList>`)
	military := `<FloatParameterType name="Old"><FloatDataEncoding encoding="MILSTD_1750A"/></FloatParameterType>`
	loaded, notices, err := load(t, xtceOf([]string{integer("N", ""), odd, military},
		extends("Packet", "Header", equals("APID", "1"), "N"),
		extends("Good", "Packet", equals("N", "1")),
		extends("Bad", "Packet", equals("N", "2"), "Odd"),
		extends("Worse", "Packet", equals("N", "3"), "Old")))
	testkit.OK(t, err)
	testkit.Says(t, notices,
		"defs:3: the packet Bad is left out: ...ByteOrderList is not supported",
		"defs:4: the packet Worse is left out: ...MILSTD_1750A of 32 bits is not supported")
	testkit.Equal(t, "the values", decode(t, loaded, "01000000", "02000000", "03000000"), "{N:1}")
}

func TestXTCEMistakesComeTogether(t *testing.T) {
	refused(t, xtceOf([]string{integer("Volts", ""), integer("B", `sizeInBits="many"`)},
		extends("P", "Header", equals("APID", "1"), "Vlots"),
		extends("Q", "Header", equals("APID", "2"), "B"),
		extends("R", "Heater", "")),
		"defs:5: ...did you mean Volts?", `defs:3: ...many`, "defs:7: ...did you mean Header?")
	refused(t, "<SpaceSystem>\n<TelemetryMetaData>\n</SpaceSystem>", "defs:3: this is not well-formed XML")
}

func TestCyclicAndEndlessContainersAreRefused(t *testing.T) {
	include := func(name string) string { return `<ContainerRefEntry containerRef="` + name + `"/>` }
	refused(t, xtceOf(nil, extends("P", "Q", ""), extends("Q", "P", "")),
		"defs:3: ...the container P inherits from itself")
	refused(t, xtceOf(nil, extends("P", "Header", "", include("P"))), "defs:3: ...the container P includes itself")
	refused(t, simpleXTCE(`<ArrayParameterType name="L" arrayTypeRef="L"/>`), "defs:2: ...the type L contains itself")
	refused(t, strings.Repeat("<a>", 100_000), "nest over 64 deep")
	container := func(number int, items ...string) string {
		return fmt.Sprintf(`<SequenceContainer name="C%d">%s</SequenceContainer>`, number, entries(items...))
	}
	doubling := []string{extends("P", "Header", "", include("C0")), container(50)}
	for i := range 50 {
		next := include(fmt.Sprint("C", i+1))
		doubling = append(doubling, container(i, next, next))
	}
	refused(t, xtceOf(nil, doubling...), "fields in all")
}

func FuzzXTCE(f *testing.F) {
	seeds := []string{unit("Pump", "1") + nextFile + simpleXTCE(integer("K", ""))}
	for _, c := range allSamples() {
		seeds = append(seeds, c.text)
	}
	fuzz(f, f.TempDir(), seeds...)
}
