package xtce_test

import (
	"fmt"
	"regexp"
	"strings"
)

func integer(name, encoding string, inside ...string) string {
	return fmt.Sprintf(
		`<IntegerParameterType name="%s"><IntegerDataEncoding %s>%s</IntegerDataEncoding></IntegerParameterType>`,
		name, encoding, strings.Join(inside, ""))
}

// entries returns an EntryList. Each item is a parameter's name, or an entry in XML.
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
	return fmt.Sprintf(`<SequenceContainer name="%s">%s`+
		`<BaseContainer containerRef="%s"><RestrictionCriteria>%s</RestrictionCriteria></BaseContainer>`+
		`</SequenceContainer>`,
		name, entries(parameters...), base, criteria)
}

func equals(parameter, value string) string {
	return fmt.Sprintf(`<Comparison parameterRef="%s" value="%s"/>`, parameter, value)
}

var typeName = regexp.MustCompile(`ParameterType name="(\w+)"`)

// xtceOf has a type on each line from the second, a parameter of the same name for each,
// the abstract container Header, and then a container on each line.
func xtceOf(types []string, containers ...string) string {
	headerTypes := integer("Lead", `sizeInBits="5"`) + integer("APID", `sizeInBits="11"`) +
		integer("Rest", `sizeInBits="32"`)
	typeLines := strings.Join(append(types, headerTypes), "\n")
	var parameters string
	for _, match := range typeName.FindAllStringSubmatch(typeLines, -1) {
		parameters += fmt.Sprintf(`<Parameter name="%s" parameterTypeRef="%[1]s"/>`, match[1])
	}
	header := `<SequenceContainer name="Header" abstract="true">` + entries("Lead", "APID", "Rest") +
		"</SequenceContainer>"
	return `<SpaceSystem name="Top"><TelemetryMetaData>` +
		"<ParameterTypeSet>\n" + typeLines + "</ParameterTypeSet>" +
		"<ParameterSet>" + parameters + "</ParameterSet>" +
		"<ContainerSet>" + header + "\n" + strings.Join(containers, "\n") + "</ContainerSet>" +
		"</TelemetryMetaData></SpaceSystem>\n"
}

// simpleXTCE has one packet, of APID 1, with a parameter of each type in order.
func simpleXTCE(types ...string) string {
	var names []string
	for _, text := range types {
		names = append(names, typeName.FindStringSubmatch(text)[1])
	}
	return xtceOf(types, extends("Packet", "Header", equals("APID", "1"), names...))
}

// packetXTCE has one packet, of APID 1, with some entries, and any further containers.
func packetXTCE(types, items []string, containers ...string) string {
	return xtceOf(types, append(containers, extends("Packet", "Header", equals("APID", "1"), items...))...)
}

// octets returns a type of one byte for each name.
func octets(names ...string) (types []string) {
	for _, name := range names {
		types = append(types, integer(name, ""))
	}
	return types
}

func entry(parameter, inside string) string {
	return `<ParameterRefEntry parameterRef="` + parameter + `">` + inside + `</ParameterRefEntry>`
}

func included(container, inside string) string {
	return `<ContainerRefEntry containerRef="` + container + `">` + inside + `</ContainerRefEntry>`
}

// block returns a container for others to include.
func block(name, inside string, items ...string) string {
	return `<SequenceContainer name="` + name + `">` + inside + entries(items...) + `</SequenceContainer>`
}

func fixed(n int) string { return fmt.Sprintf("<FixedValue>%d</FixedValue>", n) }

func valueOf(parameter string) string {
	return `<DynamicValue><ParameterInstanceRef parameterRef="` + parameter + `"/></DynamicValue>`
}

func repeat(count string) string { return "<RepeatEntry><Count>" + count + "</Count></RepeatEntry>" }

func onlyIf(criteria string) string { return "<IncludeCondition>" + criteria + "</IncludeCondition>" }

func location(from, value string) string {
	return `<LocationInContainerInBits referenceLocation="` + from + `">` + value + `</LocationInContainerInBits>`
}

func text(name, encoding, size string) string {
	return fmt.Sprintf(
		`<StringParameterType name="%s"><StringDataEncoding encoding="%s">%s</StringDataEncoding>`+
			`</StringParameterType>`,
		name, encoding, size)
}

// byAlgorithm returns a type that only an algorithm can read.
func byAlgorithm(name string, bits int) string {
	return `<IntegerParameterType name="` + name + `"><BinaryDataEncoding><SizeInBits>` + fixed(bits) +
		`</SizeInBits><FromBinaryTransformAlgorithm name="Unpack"/></BinaryDataEncoding></IntegerParameterType>`
}
