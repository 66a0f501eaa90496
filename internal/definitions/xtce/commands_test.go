package xtce_test

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/commandtest"
)

// commandBase has a header and an opcode, for the commands of another file.
const commandBase = `<SpaceSystem name="Bus"><CommandMetaData>
<ArgumentTypeSet><IntegerArgumentType name="U8" signed="false"><IntegerDataEncoding/></IntegerArgumentType>
</ArgumentTypeSet><MetaCommandSet><MetaCommand name="Base" abstract="true">
<ArgumentList><Argument name="op" argumentTypeRef="U8"/></ArgumentList>
<CommandContainer name="Head"><EntryList><FixedValueEntry binaryValue="1865C0000000" sizeInBits="48"/>
<ArgumentRefEntry argumentRef="op"/></EntryList></CommandContainer></MetaCommand>
<MetaCommand name="Noop"><BaseMetaCommand metaCommandRef="Base"><ArgumentAssignmentList>
<ArgumentAssignment argumentName="op" argumentValue="0"/></ArgumentAssignmentList></BaseMetaCommand></MetaCommand>
</MetaCommandSet></CommandMetaData></SpaceSystem>`

// commandCase defines Go, of opcode 1, with the arguments n, a byte that is 2 by default, and a, of the type T.
type commandCase struct {
	types   string
	entries string // if not just a's
	after   string // the container
	tries   []string
}

func (c commandCase) text() string {
	if c.entries == "" {
		c.entries = entryOfA
	}
	if c.types == "" {
		c.types = `<IntegerArgumentType name="T" baseType="/Bus/U8" initialValue="7"/>`
	}
	return fmt.Sprintf(`<SpaceSystem name="Box"><CommandMetaData><ArgumentTypeSet>%s</ArgumentTypeSet>
<CommandContainerSet><CommandContainer name="Mark"><EntryList><FixedValueEntry binaryValue="AB"/></EntryList>
</CommandContainer></CommandContainerSet>
<MetaCommandSet><MetaCommand name="Go"><BaseMetaCommand metaCommandRef="/Bus/Base"><ArgumentAssignmentList>
<ArgumentAssignment argumentName="op" argumentValue="1"/></ArgumentAssignmentList></BaseMetaCommand>
<ArgumentList><Argument name="n" argumentTypeRef="/Bus/U8" initialValue="2"/><Argument name="a" argumentTypeRef="T"/>
</ArgumentList><CommandContainer name="Go"><EntryList>%s</EntryList></CommandContainer>%s
</MetaCommand></MetaCommandSet></CommandMetaData></SpaceSystem>`, c.types, c.entries, c.after)
}

const (
	entryOfA = `<ArgumentRefEntry argumentRef="a"/>`
	entryOfN = `<ArgumentRefEntry argumentRef="n"/>`
)

func argumentOf(family, attributes, body string) string {
	return fmt.Sprintf(`<%sArgumentType name="T" %s>%s</%[1]sArgumentType>`, family, attributes, body)
}

func dimensionTo(last string) string {
	return `<Dimension><StartingIndex><FixedValue>0</FixedValue></StartingIndex><EndingIndex>` + last +
		`</EndingIndex></Dimension>`
}

func heldByN(adjustment string) string {
	return `<DynamicValue><ArgumentInstanceRef argumentRef="n"/><LinearAdjustment ` + adjustment + `/></DynamicValue>`
}

var commandCases = map[string]commandCase{
	"inheritance": {tries: []string{"", "07", "a=9", "09", "op=1", "!fixes op", "a=-1", "!0 to 255"}},
	"a set of ranges": {types: argumentOf("Integer", "", `<IntegerDataEncoding encoding="signMagnitude"/>
<ValidRangeSet><ValidRange minInclusive="-3" maxExclusive="0"/><ValidRange minExclusive="5"/></ValidRangeSet>`),
		tries: []string{"a=-3", "83", "a=6", "06", "a=0", "!at least -3 and below 0, or above 5", "a=5", "!range"}},
	"a calibrator and a raw range": {types: argumentOf("Float", "", `<IntegerDataEncoding sizeInBits="16"
byteOrder="leastSignificantByteFirst"><DefaultCalibrator><PolynomialCalibrator><Term exponent="1" coefficient="10"/>
</PolynomialCalibrator></DefaultCalibrator></IntegerDataEncoding>
<ValidRangeSet validRangeAppliesToCalibrated="false"><ValidRange maxInclusive="300"/></ValidRangeSet>`),
		tries: []string{"a=25.76", "0201", "a=31", "!310 when raw"}},
	"a fraction with no calibrator": {types: argumentOf("Float", "", `<IntegerDataEncoding/>`),
		tries: []string{"a=2.0", "02", "a=2.5", "!not a whole number"}},
	"labels that are numbers": {types: argumentOf("Enumerated", `initialValue="7"`, `<IntegerDataEncoding/>
<EnumerationList><Enumeration label="1" value="0"/><Enumeration label="2" value="1"/></EnumerationList>`),
		tries: []string{"a=1", "00", "a=0", "!one of 1, 2", "", "!its default cannot be used"}},
	"a label of two values": {types: argumentOf("Enumerated", "", `<IntegerDataEncoding/>
<EnumerationList><Enumeration label="X" value="3"/><Enumeration label="X" value="4"/></EnumerationList>`),
		tries: []string{"a=X", "!more than one value", "a=4", "04"}},
	"a Boolean": {types: argumentOf("Boolean", `oneStringValue="ON"`, `<IntegerDataEncoding/>`),
		tries: []string{"a=on", "01", "a=true", "01", "a=false", "00", "a=2", "!ON"}},
	"a time": {types: argumentOf("AbsoluteTime", "",
		`<Encoding scale="0.5" offset="10"><IntegerDataEncoding/></Encoding>`),
		tries: []string{"a=12", "04"}},
	"a leading size": {types: argumentOf("String", `restrictionPattern="[a-z]*"`, `<StringDataEncoding>
<Variable maxSizeInBits="24"><LeadingSize sizeInBitsOfSizeTag="8"/></Variable></StringDataEncoding>`),
		tries: []string{"a=ab", "026162", "a=abc", "!up to 2 bytes", "a=A", "!does not match"}},
	"a terminator": {types: argumentOf("String", "", `<StringDataEncoding encoding="UTF-16">
<Variable><TerminationChar>00</TerminationChar></Variable></StringDataEncoding>`),
		tries: []string{"a=é", "FEFF 00E9 0000"}},
	"ASCII": {types: argumentOf("String", "", `<StringDataEncoding encoding="US-ASCII">
<SizeInBits><Fixed><FixedValue>16</FixedValue></Fixed></SizeInBits></StringDataEncoding>`),
		tries: []string{"a=a", "6100", "a=é", "!ASCII"}},
	"bytes in a buffer": {entries: entryOfN + entryOfA,
		types: argumentOf("Binary", "", `<BinaryDataEncoding><SizeInBits>`+heldByN(`slope="8"`)+
			`</SizeInBits></BinaryDataEncoding>`),
		tries: []string{"a=01", "02 0100", "a=010203", "!agree", "n=3 a=010203", "03 010203"}},
	"an array of arrays": {entries: entryOfN + entryOfA,
		types: argumentOf("Array", `arrayTypeRef="/Bus/U8"`, `<DimensionList>`+dimensionTo(heldByN(`intercept="-1"`))+
			dimensionTo(`<FixedValue>1</FixedValue>`)+`</DimensionList>`),
		tries: []string{"a=[[1,2]]", "01 0102", "a=[]", "00", "a=[[1]]", "!has 1 element", "n=2 a=[]", "!agree"}},
	"an entry's dimensions": {types: argumentOf("Array", `arrayTypeRef="/Bus/U8"`, ""),
		entries: `<ArrayArgumentRefEntry argumentRef="a"><DimensionList>` + dimensionTo(`<FixedValue>1</FixedValue>`) +
			`</DimensionList></ArrayArgumentRefEntry>`,
		tries: []string{"a=[1,2]", "0102"}},
	"an aggregate": {types: argumentOf("Aggregate", "", `<MemberList><Member name="x" typeRef="/Bus/U8"/>
<Member name="y" typeRef="/Bus/U8" initialValue="5"/></MemberList>`),
		tries: []string{`a={"x":1}`, "0105", `a={"y":1}`, "!x is missing"}},
	"places, repeats and included containers": {entries: `<ArgumentRefEntry argumentRef="a">
<LocationInContainerInBits referenceLocation="containerStart"><FixedValue>68</FixedValue></LocationInContainerInBits>
</ArgumentRefEntry><FixedValueEntry binaryValue="FF1" sizeInBits="2"><RepeatEntry><Count><FixedValue>2</FixedValue>
</Count></RepeatEntry></FixedValueEntry><ContainerRefEntry containerRef="Mark"/>`,
		tries: []string{"", "00 00 75 AB"}},
	"both byte orders in a byte": {entries: `<FixedValueEntry binaryValue="1" sizeInBits="4"/>` + entryOfA,
		types: argumentOf("Integer", "", `<IntegerDataEncoding sizeInBits="4" byteOrder="leastSignificantByteFirst"/>`),
		tries: []string{"a=1", "!the other byte order"}},
	"a condition": {entries: `<ArgumentRefEntry argumentRef="a"><IncludeCondition/></ArgumentRefEntry>`,
		tries: []string{"", "!IncludeCondition is not supported"}},
	"an algorithm": {types: argumentOf("Integer", "",
		`<IntegerDataEncoding><ToBinaryTransformAlgorithm/></IntegerDataEncoding>`),
		tries: []string{"a=1", "!algorithm"}},
	"a check that is not the checksum": {types: argumentOf("Integer", "",
		`<IntegerDataEncoding><ErrorDetectCorrect/></IntegerDataEncoding>`),
		tries: []string{"a=1", "!ErrorDetectCorrect"}},
	"a cycle": {types: argumentOf("Integer", `baseType="T"`, ""), tries: []string{"a=1", "!a cycle"}},
	"a wrong reference": {types: argumentOf("Integer", `baseType="/Bus/U9"`, ""),
		tries: []string{"a=1", "!defs:1: ...U9"}},
}

func TestCommandsFollowTheStandardAndAFaultCostsOnlyItsOwn(t *testing.T) {
	for name, test := range commandCases {
		t.Run(name, func(t *testing.T) {
			c := commandtest.Load(t, test.text(), commandBase)
			c.Gives("/Bus/Noop", "00")
			for i := 0; i < len(test.tries); i += 2 {
				if want := test.tries[i+1]; want[0] == '!' {
					c.Refuses("Go "+test.tries[i], want[1:])
				} else {
					c.Gives("Go "+test.tries[i], "01"+want)
				}
			}
		})
	}
}

func TestPrecautionsAreNeverDropped(t *testing.T) {
	for _, test := range []struct{ after, want string }{
		{`<DefaultSignificance consequenceLevel="normal"/>`, "hazard: ; forbidden: ;"},
		{`<DefaultSignificance consequenceLevel="vital" reasonForWarning="Heat"/>`, "vital: Heat; forbidden: ;"},
		{`<DefaultSignificance consequenceLevel="forbidden"/>`, "forbidden: its significance"},
		{`<VerifierSet><CompleteVerifier/></VerifierSet>`, "hazard: ;...verifiers are not evaluated"},
		{`<TransmissionConstraintList><TransmissionConstraint/></TransmissionConstraintList>`, "hazard: it has a"},
		{`<ContextSignificanceList><ContextSignificance><Significance consequenceLevel="critical"/>
</ContextSignificance></ContextSignificanceList>`, "hazard: in some contexts"},
	} {
		c := commandtest.Load(t, commandCase{after: test.after}.text(), commandBase)
		encoded := c.Gives("Go", "0107")
		testkit.Says(t, fmt.Sprintf("hazard: %s; forbidden: %s; %v", encoded.Hazard, encoded.Forbidden, c.Remarks),
			test.want)
	}
}

const headerOfParameters = `<SpaceSystem name="Sat"><CommandMetaData><ParameterTypeSet>
<IntegerParameterType name="Word"><IntegerDataEncoding sizeInBits="16"/></IntegerParameterType></ParameterTypeSet>
<ParameterSet><Parameter name="Id" parameterTypeRef="Word"/><Parameter name="Sequence" parameterTypeRef="Word"/>
<Parameter name="Length" parameterTypeRef="Word"/><Parameter name="Sync" parameterTypeRef="Word" initialValue="9"/>
</ParameterSet><CommandContainerSet><CommandContainer name="Head"><EntryList><ParameterRefEntry parameterRef="Id"/>
<ParameterRefEntry parameterRef="Sequence"/><ParameterRefEntry parameterRef="Length"/>
<ParameterRefEntry parameterRef="Sync"/></EntryList></CommandContainer></CommandContainerSet><MetaCommandSet>
<MetaCommand name="Go"><CommandContainer name="Go"><EntryList/><BaseContainer containerRef="Head"><RestrictionCriteria>
<Comparison parameterRef="Id" value="0x1865"/></RestrictionCriteria></BaseContainer></CommandContainer></MetaCommand>
<MetaCommand name="Loose"><CommandContainer name="Loose"><EntryList/><BaseContainer containerRef="Head"/>
</CommandContainer></MetaCommand></MetaCommandSet></CommandMetaData></SpaceSystem>`

func TestAParameterInACommandTakesItsRestriction(t *testing.T) {
	c := commandtest.Load(t, headerOfParameters)
	testkit.Equal(t, "the packet", hex.EncodeToString(c.Gives("Go", "0009").Packet), "1865c00000010009")
	c.Refuses("Loose", "neither defined nor an argument: Id")
}

func FuzzCommands(f *testing.F) {
	seeds := []string{headerOfParameters}
	for _, test := range commandCases {
		nested := strings.Replace(commandBase, "</SpaceSystem>", test.text()+"</SpaceSystem>", 1)
		seeds = append(seeds, nested)
	}
	commandtest.Fuzz(f, seeds...)
}
