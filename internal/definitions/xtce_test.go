package definitions_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func integer(name, encoding string, inside ...string) string {
	return fmt.Sprintf(`<IntegerParameterType name="%s"><IntegerDataEncoding %s>%s</IntegerDataEncoding></IntegerParameterType>`, name, encoding, strings.Join(inside, ""))
}

func entries(names ...string) string {
	var list string
	for _, name := range names {
		if strings.HasPrefix(name, "<") {
			list += name
		} else {
			list += `<ParameterRefEntry parameterRef="` + name + `"/>`
		}
	}
	return "<EntryList>" + list + "</EntryList>"
}

// extends returns a container that continues another where some criteria hold.
func extends(name, base, criteria string, parameters ...string) string {
	return fmt.Sprintf(`<SequenceContainer name="%s">%s<BaseContainer containerRef="%s"><RestrictionCriteria>%s</RestrictionCriteria></BaseContainer></SequenceContainer>`,
		name, entries(parameters...), base, criteria)
}

func equals(parameter, value string) string {
	return fmt.Sprintf(`<Comparison parameterRef="%s" value="%s"/>`, parameter, value)
}

var typeName = regexp.MustCompile(`name="(\w+)"`)

// xtceOf has a type on each line from the second, a parameter of the same name for each, the abstract container Header, and then a container on each line.
func xtceOf(types []string, containers ...string) string {
	types = append(types, integer("Lead", `sizeInBits="5"`)+integer("APID", `sizeInBits="11"`)+integer("Rest", `sizeInBits="32"`))
	var parameters string
	for _, match := range regexp.MustCompile(`ParameterType name="(\w+)"`).FindAllStringSubmatch(strings.Join(types, ""), -1) {
		parameters += fmt.Sprintf(`<Parameter name="%s" parameterTypeRef="%[1]s"/>`, match[1])
	}
	return `<SpaceSystem name="Top"><TelemetryMetaData><ParameterTypeSet>` + "\n" + strings.Join(types, "\n") + "</ParameterTypeSet><ParameterSet>" + parameters +
		`</ParameterSet><ContainerSet><SequenceContainer name="Header" abstract="true">` + entries("Lead", "APID", "Rest") + "</SequenceContainer>\n" +
		strings.Join(containers, "\n") + "</ContainerSet></TelemetryMetaData></SpaceSystem>\n"
}

// simpleXTCE has one packet, of APID 1, with a parameter of each type in order.
func simpleXTCE(types ...string) string {
	var names []string
	for _, text := range types {
		names = append(names, typeName.FindStringSubmatch(text)[1])
	}
	return xtceOf(types, extends("Packet", "Header", equals("APID", "1"), names...))
}

const (
	byte8      = `<IntegerDataEncoding sizeInBits="8"/>`
	enumerated = `<EnumeratedParameterType name="E">` + byte8 + `<EnumerationList><Enumeration value="0x0A" label="TEN"/><Enumeration value="1" label="ONE"/></EnumerationList></EnumeratedParameterType>`
	fromN      = `<DynamicValue><ParameterInstanceRef parameterRef="N"/><LinearAdjustment slope="%d" intercept="%d"/></DynamicValue>`
)

var xtceCases = []struct {
	name, text, want string
	data             []string
}{
	{"signs", simpleXTCE(integer("A", `sizeInBits="3"`), integer("B", `sizeInBits="5" encoding="twosCompliment"`),
		integer("C", `sizeInBits="8" encoding="signMagnitude"`), integer("D", `sizeInBits="8" encoding="onesComplement"`)), "{A:2,B:-5,C:-3,D:-3}", []string{"5B83FC"}},
	{"byte orders", simpleXTCE(
		`<FloatParameterType name="F"><FloatDataEncoding sizeInBits="32" encoding="IEEE754_1985" byteOrder="leastSignificantByteFirst"/></FloatParameterType>`,
		integer("U", `sizeInBits="16"`, `<ByteOrderList><Byte byteSignificance="0"/><Byte byteSignificance="1"/></ByteOrderList>`)), "{F:1.5,U:4660}", []string{"0000C03F3412"}},
	{"a polynomial", simpleXTCE(integer("V", `sizeInBits="16"`,
		`<DefaultCalibrator><PolynomialCalibrator><Term exponent="0.0" coefficient="-1"/><Term exponent="1" coefficient="-2"/></PolynomialCalibrator></DefaultCalibrator>`)), "{V:-101}", []string{"0032"}},
	{"a spline", simpleXTCE(integer("V", "",
		`<DefaultCalibrator><SplineCalibrator extrapolate="true"><SplinePoint raw="0" calibrated="1"/><SplinePoint raw="10" calibrated="2"/></SplineCalibrator></DefaultCalibrator>`)), "{V:1.5} {V:3}", []string{"05", "14"}},
	{"an enumeration and a Boolean", simpleXTCE(enumerated, `<BooleanParameterType name="B">`+byte8+`</BooleanParameterType>`),
		"{E:TEN,B:true} {E:2,B:false},invalid:[E]", []string{"0A01", "0200"}},
	{"ranges", simpleXTCE(`<IntegerParameterType name="V">` + byte8 + `<ValidRange minInclusive="1" maxInclusive="99"/><DefaultAlarm><StaticAlarmRanges>` +
		`<WarningRange maxInclusive="50"/><CriticalRange maxExclusive="80"/></StaticAlarmRanges></DefaultAlarm></IntegerParameterType>`),
		"{V:50} {V:51},limits:{V:warning} {V:80},limits:{V:critical} {V:100},invalid:[V]", []string{"32", "33", "50", "64"}},
	{"strings and bytes off the byte", simpleXTCE(integer("N", `sizeInBits="4"`),
		`<StringParameterType name="S"><StringDataEncoding><SizeInBits><Fixed><FixedValue>24</FixedValue></Fixed></SizeInBits></StringDataEncoding></StringParameterType>`,
		`<BinaryParameterType name="X"><BinaryDataEncoding><SizeInBits><FixedValue>16</FixedValue></SizeInBits></BinaryDataEncoding></BinaryParameterType>`), "{N:1,S:hi,X:beef}", []string{"1686900BEEF0"}},
	{"sizes from a field", simpleXTCE(integer("N", ""),
		`<BinaryParameterType name="X"><BinaryDataEncoding><SizeInBits>`+fmt.Sprintf(fromN, 8, 0)+`</SizeInBits></BinaryDataEncoding></BinaryParameterType>`,
		`<ArrayParameterType name="L" arrayTypeRef="N"><DimensionList><Dimension><StartingIndex><FixedValue>0</FixedValue></StartingIndex><EndingIndex>`+
			fmt.Sprintf(fromN, 1, -1)+`</EndingIndex></Dimension></DimensionList></ArrayParameterType>`, integer("Z", "")),
		"{N:2,X:aabb,L:[1,2],Z:9} {N:0,X:,L:[],Z:9} {N:200},short:true", []string{"02AABB010209", "0009", "C801"}},
	{"inheritance by any earlier field", xtceOf([]string{enumerated, integer("A", ""), integer("B", "")},
		extends("Packet", "Header", equals("APID", "1"), "E"), extends("Ten", "Packet", equals("E", "TEN"), "A"),
		extends("Small", "Packet", `<ComparisonList><Comparison parameterRef="E" value="2" comparisonOperator="&lt;" useCalibratedValue="false"/></ComparisonList>`, "B")),
		"{E:TEN,A:7} {E:ONE,B:7}", []string{"0A07", "0107"}},
	{"references and locations", xtceOf([]string{integer("A", ""), integer("B", ""), integer("C", "")},
		`<SequenceContainer name="Part">`+entries("A")+`</SequenceContainer>`,
		extends("Packet", "Header", equals("APID", "1"), `<ContainerRefEntry containerRef="Part"/>`,
			`<ParameterRefEntry parameterRef="B"><LocationInContainerInBits><FixedValue>8</FixedValue></LocationInContainerInBits></ParameterRefEntry>`,
			`<ParameterRefEntry parameterRef="C"><LocationInContainerInBits referenceLocation="containerStart"><FixedValue>56</FixedValue></LocationInContainerInBits></ParameterRefEntry>`)),
		"{A:1,B:3,C:2}", []string{"01020304"}},
	{"strings that end themselves", simpleXTCE(
		`<StringParameterType name="S"><StringDataEncoding><SizeInBits><TerminationChar>0A</TerminationChar></SizeInBits></StringDataEncoding></StringParameterType>`,
		`<StringParameterType name="W"><StringDataEncoding encoding="UTF-16"><SizeInBits><LeadingSize sizeInBitsOfSizeTag="8"/></SizeInBits></StringDataEncoding></StringParameterType>`,
		integer("Z", "")), "{S:hi,W:é,Z:9} {},short:true", []string{"68690A 0200E9 09", "6869"}},
	{"aggregates and base types", xtceOf([]string{integer("Half", `sizeInBits="4"`), `<IntegerParameterType name="Kin" baseType="Half"/>`,
		`<AggregateParameterType name="Pair"><MemberList><Member name="X" typeRef="Half"/><Member name="Y" typeRef="Kin"/></MemberList></AggregateParameterType>`},
		extends("Packet", "Header", equals("APID", "1"), "Pair")), "{Pair.X:1,Pair.Y:2}", []string{"12"}},
	{"Boolean expressions", xtceOf([]string{integer("A", ""), integer("B", ""), integer("C", "")}, extends("Packet", "Header", equals("APID", "1"), "A", "B"),
		extends("More", "Packet", `<BooleanExpression><ORedConditions>`+
			`<Condition><ParameterInstanceRef parameterRef="A"/><ComparisonOperator>&gt;</ComparisonOperator><ParameterInstanceRef parameterRef="B"/></Condition>`+
			`<Condition><ParameterInstanceRef parameterRef="A"/><ComparisonOperator>==</ComparisonOperator><Value>0</Value></Condition>`+
			`</ORedConditions></BooleanExpression>`, "C")), "{A:2,B:1,C:9} {A:1,B:1} {A:0,B:1,C:9}", []string{"020109", "010109", "000109"}},
	{"nested space systems", strings.Replace(xtceOf([]string{integer("A", "")}), "</SpaceSystem>", `<SpaceSystem name="Unit"><TelemetryMetaData><ParameterSet>`+
		`<Parameter name="Own" parameterTypeRef="../A"/></ParameterSet><ContainerSet>`+extends("Packet", "/Top/Header", equals("/Top/APID", "1"), "Own", "A")+
		`</ContainerSet></TelemetryMetaData></SpaceSystem></SpaceSystem>`, 1), "{Own:1,A:2}", []string{"0102"}},
}

func TestXTCEFeatures(t *testing.T) {
	for _, c := range xtceCases {
		t.Run(c.name, func(t *testing.T) { check(t, c.text, c.want, c.data...) })
	}
}

func TestXTCENamespaces(t *testing.T) {
	text := simpleXTCE(integer("A", ""))
	check(t, strings.Replace(text, `name="Top"`, `name="Top" xmlns="http://www.omg.org/spec/XTCE/20180204"`, 1), "{A:1}", "01")
	prefixed := strings.NewReplacer("</", "</x:", "<", "<x:", `name="Top"`, `name="Top" xmlns:x="http://www.omg.org/space/xtce"`).Replace(text)
	check(t, `<?xml version="1.0" encoding="ISO-8859-1"?>`+prefixed, "{A:1}", "01")
}

func TestWhatIsNotSupportedCostsOnlyItsContainers(t *testing.T) {
	odd := integer("Odd", `sizeInBits="24"`, `<ByteOrderList><Byte byteSignificance="1"/><Byte byteSignificance="2"/><Byte byteSignificance="0"/></ByteOrderList>`)
	loaded, notices, err := load(t, xtceOf([]string{integer("N", ""), odd, integer("Decimal", `encoding="BCD"`)},
		extends("Packet", "Header", equals("APID", "1"), "N"), extends("Good", "Packet", equals("N", "1")),
		extends("Bad", "Packet", equals("N", "2"), "Odd"), extends("Worse", "Packet", equals("N", "3"), "Decimal")))
	testkit.OK(t, err)
	testkit.Says(t, notices, "defs:3: ...ByteOrderList is not supported, so the container Bad is refused", "defs:4: ...BCD is not supported, so the container Worse")
	testkit.Equal(t, "the values", decode(t, loaded, "01000000", "02000000", "03000000"), "{N:1}")
}

func TestXTCEMistakesComeTogether(t *testing.T) {
	refused(t, xtceOf([]string{integer("Volts", ""), integer("B", `sizeInBits="many"`)},
		extends("P", "Header", equals("APID", "1"), "Vlots"), extends("Q", "Header", equals("APID", "2"), "B"), extends("R", "Heater", "")),
		"defs:5: ...did you mean Volts?", `defs:3: ...many`, "defs:7: ...did you mean Header?")
	refused(t, "<SpaceSystem>\n<TelemetryMetaData>\n</SpaceSystem>", "defs:3: this is not well-formed XML")
}

func TestCyclicAndEndlessContainersAreRefused(t *testing.T) {
	include := func(name string) string { return `<ContainerRefEntry containerRef="` + name + `"/>` }
	refused(t, xtceOf(nil, extends("P", "Q", ""), extends("Q", "P", "")), "defs:3: the container P inherits from itself")
	refused(t, xtceOf(nil, extends("P", "Header", "", include("P"))), "defs:3: the container P includes itself")
	refused(t, simpleXTCE(`<ArrayParameterType name="L" arrayTypeRef="L"/>`), "defs:2: the type L contains itself")
	refused(t, strings.Repeat("<a>", 100_000), "nest over 64 deep")
	doubling := []string{extends("P", "Header", "", include("C0")), `<SequenceContainer name="C50">` + entries() + `</SequenceContainer>`}
	for i := range 50 {
		doubling = append(doubling, fmt.Sprintf(`<SequenceContainer name="C%d">%s</SequenceContainer>`, i, entries(include(fmt.Sprint("C", i+1)), include(fmt.Sprint("C", i+1)))))
	}
	refused(t, xtceOf(nil, doubling...), "fields in all")
}

func FuzzXTCE(f *testing.F) {
	var seeds []string
	for _, c := range xtceCases {
		seeds = append(seeds, c.text)
	}
	fuzz(f, seeds...)
}
