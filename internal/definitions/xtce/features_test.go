package xtce_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	byte8      = `<IntegerDataEncoding sizeInBits="8"/>`
	enumerated = `<EnumeratedParameterType name="E">` + byte8 + `<EnumerationList>
		<Enumeration value="0x0A" label="TEN"/><Enumeration value="1" label="ONE"/>
	</EnumerationList></EnumeratedParameterType>`
)

// fromN returns a value that depends on the parameter N.
func fromN(slope, intercept int) string {
	return fmt.Sprintf(`<DynamicValue>
		<ParameterInstanceRef parameterRef="N"/><LinearAdjustment slope="%d" intercept="%d"/>
	</DynamicValue>`, slope, intercept)
}

// sample is definitions, some packets, and what is made of them.
type sample struct {
	name, text string
	data       []string // of each packet, in hex
	want       string
}

var basicSamples = []sample{
	{
		name: "signs",
		text: simpleXTCE(
			integer("A", `sizeInBits="3"`),
			integer("B", `sizeInBits="5" encoding="twosCompliment"`),
			integer("C", `sizeInBits="8" encoding="signMagnitude"`),
			integer("D", `sizeInBits="8" encoding="onesComplement"`)),
		data: []string{"5B83FC"},
		want: "{A:2,B:-5,C:-3,D:-3}",
	},
	{
		name: "byte orders",
		text: simpleXTCE(
			`<FloatParameterType name="F">
				<FloatDataEncoding sizeInBits="32" encoding="IEEE754_1985" byteOrder="leastSignificantByteFirst"/>
			</FloatParameterType>`,
			integer("U", `sizeInBits="16"`,
				`<ByteOrderList><Byte byteSignificance="0"/><Byte byteSignificance="1"/></ByteOrderList>`)),
		data: []string{"0000C03F3412"},
		want: "{F:1.5,U:4660}",
	},
	{
		name: "a polynomial",
		text: simpleXTCE(integer("V", `sizeInBits="16"`, `
			<DefaultCalibrator><PolynomialCalibrator>
				<Term exponent="0.0" coefficient="-1"/><Term exponent="1" coefficient="-2"/>
			</PolynomialCalibrator></DefaultCalibrator>`)),
		data: []string{"0032"},
		want: "{V:-101}",
	},
	{
		name: "a spline",
		text: simpleXTCE(integer("V", "", `
			<DefaultCalibrator><SplineCalibrator extrapolate="true">
				<SplinePoint raw="0" calibrated="1"/><SplinePoint raw="10" calibrated="2"/>
			</SplineCalibrator></DefaultCalibrator>`)),
		data: []string{"05", "14"},
		want: "{V:1.5} {V:3}",
	},
	{
		name: "an enumeration and a Boolean",
		text: simpleXTCE(enumerated, `<BooleanParameterType name="B">`+byte8+`</BooleanParameterType>`),
		data: []string{"0A01", "0200"},
		want: "{E:TEN,B:true} {E:2,B:false},invalid:[E]",
	},
	{
		name: "ranges",
		text: simpleXTCE(`<IntegerParameterType name="V">` + byte8 + `
			<ValidRange minInclusive="1" maxInclusive="99"/>
			<DefaultAlarm><StaticAlarmRanges>
				<WarningRange maxInclusive="50"/><CriticalRange maxExclusive="80"/>
			</StaticAlarmRanges></DefaultAlarm>
		</IntegerParameterType>`),
		data: []string{"32", "33", "50", "64"},
		want: "{V:50} {V:51},limits:{V:warning} {V:80},limits:{V:critical} {V:100},invalid:[V]",
	},
	{
		name: "strings and bytes off the byte",
		text: simpleXTCE(
			integer("N", `sizeInBits="4"`),
			`<StringParameterType name="S"><StringDataEncoding>
				<SizeInBits><Fixed><FixedValue>24</FixedValue></Fixed></SizeInBits>
			</StringDataEncoding></StringParameterType>`,
			`<BinaryParameterType name="X"><BinaryDataEncoding>
				<SizeInBits><FixedValue>16</FixedValue></SizeInBits>
			</BinaryDataEncoding></BinaryParameterType>`),
		data: []string{"1686900BEEF0"},
		want: "{N:1,S:hi,X:beef}",
	},
	{
		name: "sizes from a field",
		text: simpleXTCE(
			integer("N", ""),
			`<BinaryParameterType name="X"><BinaryDataEncoding>
				<SizeInBits>`+fromN(8, 0)+`</SizeInBits>
			</BinaryDataEncoding></BinaryParameterType>`,
			`<ArrayParameterType name="L" arrayTypeRef="N"><DimensionList><Dimension>
				<StartingIndex><FixedValue>0</FixedValue></StartingIndex>
				<EndingIndex>`+fromN(1, -1)+`</EndingIndex>
			</Dimension></DimensionList></ArrayParameterType>`,
			integer("Z", "")),
		data: []string{"02AABB010209", "0009", "C801"},
		want: "{N:2,X:aabb,L:[1,2],Z:9} {N:0,X:,L:[],Z:9} {N:200},short:true",
	},
	{
		name: "inheritance by any earlier field",
		text: xtceOf([]string{enumerated, integer("A", ""), integer("B", "")},
			extends("Packet", "Header", equals("APID", "1"), "E"),
			extends("Ten", "Packet", equals("E", "TEN"), "A"),
			extends("Small", "Packet", `<ComparisonList>
				<Comparison parameterRef="E" value="2" comparisonOperator="&lt;" useCalibratedValue="false"/>
			</ComparisonList>`, "B")),
		data: []string{"0A07", "0107"},
		want: "{E:TEN,A:7} {E:ONE,B:7}",
	},
	{
		name: "references and locations",
		text: xtceOf([]string{integer("A", ""), integer("B", ""), integer("C", "")},
			`<SequenceContainer name="Part">`+entries("A")+`</SequenceContainer>`,
			extends("Packet", "Header", equals("APID", "1"),
				`<ContainerRefEntry containerRef="Part"/>`,
				`<ParameterRefEntry parameterRef="B">
					<LocationInContainerInBits><FixedValue>8</FixedValue></LocationInContainerInBits>
				</ParameterRefEntry>`,
				`<ParameterRefEntry parameterRef="C">
					<LocationInContainerInBits referenceLocation="containerStart">
						<FixedValue>56</FixedValue>
					</LocationInContainerInBits>
				</ParameterRefEntry>`)),
		data: []string{"01020304"},
		want: "{A:1,B:3,C:2}",
	},
	{
		name: "strings that end themselves",
		text: simpleXTCE(
			`<StringParameterType name="S"><StringDataEncoding>
				<SizeInBits><TerminationChar>0A</TerminationChar></SizeInBits>
			</StringDataEncoding></StringParameterType>`,
			`<StringParameterType name="W"><StringDataEncoding encoding="UTF-16">
				<SizeInBits><LeadingSize sizeInBitsOfSizeTag="8"/></SizeInBits>
			</StringDataEncoding></StringParameterType>`,
			integer("Z", "")),
		data: []string{"68690A 0200E9 09", "6869"},
		want: "{S:hi,W:é,Z:9} {},short:true",
	},
	{
		name: "aggregates and base types",
		text: xtceOf([]string{
			integer("Half", `sizeInBits="4"`),
			`<IntegerParameterType name="Kin" baseType="Half"/>`,
			`<AggregateParameterType name="Pair"><MemberList>
				<Member name="X" typeRef="Half"/><Member name="Y" typeRef="Kin"/>
			</MemberList></AggregateParameterType>`,
		}, extends("Packet", "Header", equals("APID", "1"), "Pair")),
		data: []string{"12"},
		want: "{Pair.X:1,Pair.Y:2}",
	},
	{
		name: "Boolean expressions",
		text: xtceOf([]string{integer("A", ""), integer("B", ""), integer("C", "")},
			extends("Packet", "Header", equals("APID", "1"), "A", "B"),
			extends("More", "Packet", `<BooleanExpression><ORedConditions>
				<Condition>
					<ParameterInstanceRef parameterRef="A"/>
					<ComparisonOperator>&gt;</ComparisonOperator>
					<ParameterInstanceRef parameterRef="B"/>
				</Condition>
				<Condition>
					<ParameterInstanceRef parameterRef="A"/>
					<ComparisonOperator>==</ComparisonOperator>
					<Value>0</Value>
				</Condition>
			</ORedConditions></BooleanExpression>`, "C")),
		data: []string{"020109", "010109", "000109"},
		want: "{A:2,B:1,C:9} {A:1,B:1} {A:0,B:1,C:9}",
	},
	{
		name: "nested space systems",
		text: strings.Replace(xtceOf([]string{integer("A", "")}), "</SpaceSystem>", `
			<SpaceSystem name="Unit"><TelemetryMetaData>
				<ParameterSet><Parameter name="Own" parameterTypeRef="../A"/></ParameterSet>
				<ContainerSet>`+extends("Packet", "/Top/Header", equals("/Top/APID", "1"), "Own", "A")+`</ContainerSet>
			</TelemetryMetaData></SpaceSystem>
		</SpaceSystem>`, 1),
		data: []string{"0102"},
		want: "{Own:1,A:2}",
	},
}

func allSamples() []sample {
	return slices.Concat(basicSamples, encodingSamples, entrySamples, meaningSamples)
}

func TestXTCEFeatures(t *testing.T) {
	for _, c := range allSamples() {
		t.Run(c.name, func(t *testing.T) { check(t, c.text, c.want, c.data...) })
	}
}
