package xtce_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func times(factor int) string {
	return fmt.Sprintf(`<PolynomialCalibrator><Term exponent="1" coefficient="%d"/></PolynomialCalibrator>`, factor)
}

func byDefault(calibrator string) string {
	return "<DefaultCalibrator>" + calibrator + "</DefaultCalibrator>"
}

func inContext(criteria, calibrator string) string {
	return "<ContextCalibratorList><ContextCalibrator><ContextMatch>" + criteria + "</ContextMatch>" +
		"<Calibrator>" + calibrator + "</Calibrator></ContextCalibrator></ContextCalibratorList>"
}

// postfix takes "this" for the raw value, digits for a constant, a capital for a parameter, and else an operator.
func postfix(words string) string {
	var operation string
	for word := range strings.FieldsSeq(words) {
		switch {
		case word == "this":
			operation += "<ThisParameterOperand/>"
		case strings.Trim(word, "0123456789") == "":
			operation += "<ValueOperand>" + word + "</ValueOperand>"
		case word != strings.ToLower(word):
			operation += `<ParameterInstanceRefOperand parameterRef="` + word + `"/>`
		default:
			operation += "<Operator>" + word + "</Operator>"
		}
	}
	return byDefault("<MathOperationCalibrator>" + operation + "</MathOperationCalibrator>")
}

var meaningSamples = []sample{
	{
		name: "a context that follows its value",
		text: simpleXTCE(
			integer("V", "", byDefault(times(2)), inContext(equals("M", "1"), times(10))),
			integer("M", "")),
		data: []string{"0300", "0301", "03"},
		want: "{V:6,M:0} {V:30,M:1} {V:null},short:true",
	},
	{
		name: "a context of the value itself, and no default",
		text: simpleXTCE(integer("V", "", inContext(equals("V", "3"), times(10)))),
		data: []string{"03", "04"},
		want: "{V:30} {V:4}",
	},
	{
		name: "a context in each turn of a repeat",
		text: packetXTCE([]string{integer("G", ""), integer("V", "", postfix("this G *"))},
			[]string{included("Item", repeat(fixed(2)))}, block("Item", "", "G", "V")),
		data: []string{"0205 0305"},
		want: "{G:[2,3],V:[10,15]}",
	},
	{
		name: "a context of another packet",
		text: packetXTCE([]string{integer("M", ""), integer("V", "", inContext(equals("M", "1"), times(10)))},
			[]string{"V"}),
		data: []string{"03"},
		want: "{V:null}",
	},
	{
		name: "formulas",
		text: simpleXTCE(
			integer("A", "", postfix("this 10 - 2 ^")),
			integer("B", "", postfix("this 2 y^x")),
			integer("C", "", postfix("A this swap /")),
			integer("D", "", postfix("this +"))),
		data: []string{"0C 03 02 01"},
		want: "{A:4,B:8,C:0.5,D:null}",
	},
	{
		name: "formulas that need each other",
		text: simpleXTCE(integer("A", "", postfix("B B +")), integer("B", "", postfix("A A +"))),
		data: []string{"0102"},
		want: "{A:null,B:null}",
	},
	{
		name: "a criterion on a value with a context",
		text: xtceOf(append(octets("G", "A"), integer("V", "", postfix("this G *"))),
			extends("Packet", "Header", equals("APID", "1"), "G", "V"),
			extends("Six", "Packet", equals("V", "6"), "A")),
		data: []string{"020307", "020407"},
		want: "{G:2,V:6,A:7} {G:2,V:8}",
	},
	{
		name: "alarms by label",
		text: simpleXTCE(strings.Replace(enumerated, "</EnumerationList>", `</EnumerationList>
			<DefaultAlarm defaultAlarmLevel="watch"><EnumerationAlarmList>
				<EnumerationAlarm enumerationLabel="TEN" alarmLevel="severe"/>
			</EnumerationAlarmList></DefaultAlarm>`, 1)),
		data: []string{"0A", "01"},
		want: "{E:TEN},limits:{E:critical} {E:ONE},limits:{E:warning}",
	},
	{
		name: "alarms by context",
		text: simpleXTCE(integer("M", ""), `<IntegerParameterType name="V">`+byte8+`
			<DefaultAlarm><StaticAlarmRanges><WarningRange maxInclusive="5"/></StaticAlarmRanges></DefaultAlarm>
			<ContextAlarmList><ContextAlarm>
				<StaticAlarmRanges><CriticalRange maxInclusive="8"/></StaticAlarmRanges>
				<ContextMatch>`+equals("M", "1")+`</ContextMatch>
			</ContextAlarm></ContextAlarmList>
		</IntegerParameterType>`),
		data: []string{"0006", "0106", "0109"},
		want: "{M:0,V:6},limits:{V:warning} {M:1,V:6} {M:1,V:9},limits:{V:critical}",
	},
}

func absoluteTime(name, options string, bits int, reference string) string {
	return fmt.Sprintf(`<AbsoluteTimeParameterType name="%s">
		<Encoding %s><IntegerDataEncoding sizeInBits="%d"/></Encoding><ReferenceTime>%s</ReferenceTime>
	</AbsoluteTimeParameterType>`, name, options, bits, reference)
}

func TestAParameterGivesThePacketsTime(t *testing.T) {
	path := testkit.File(t, t.TempDir(), "defs", simpleXTCE(
		absoluteTime("Day", `units="days" offset="1"`, 8, "<Epoch>2021-03-01</Epoch>"),
		absoluteTime("Fine", `scale="0.125"`, 8, `<OffsetFrom parameterRef="Day"/>`),
		absoluteTime("Nano", `scale="1e-9"`, 64, "<Epoch>UNIX</Epoch>"),
		integer("Plain", "")))
	timeBy := func(name string) (string, error) {
		options := definitions.Options{Paths: []string{path}, Time: new(timecode.Codes)}
		testkit.OK(t, options.Time.Add(testkit.Must(timecode.Parse("parameter="+name))))
		loaded, err := options.Load(func(string) {})
		if err != nil {
			return "", err
		}
		row := &loaded.NewDecoder().Decode(testkit.SpacePacket(1, 0, testkit.Hex("02 0B 17979CFE362A0001 00")))[0]
		instant, ok := row.Time()
		testkit.Equal(t, "whether it has a time", ok && row.Timed(), true)
		return string(instant.AppendUTC(nil)), nil
	}
	testkit.Equal(t, "by days", testkit.Must(timeBy("Day")), "2021-03-04T00:00:00Z")
	testkit.Equal(t, "from another", testkit.Must(timeBy("/Top/Fine")), "2021-03-04T00:00:01.375Z")
	testkit.Equal(t, "by nanoseconds", testkit.Must(timeBy("Nano")), "2023-11-14T22:13:20.000000001Z")
	_, err := timeBy("Plain")
	testkit.Says(t, err, "Plain is not an absolute time")
	_, err = timeBy("Nowhere")
	testkit.Says(t, err, "parameter=Nowhere: no packet")
}
