package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// assemblyOf writes an assembly whose services are each given as "NAME COMPONENT WIRE". alias is the first one.
func assemblyOf(t *testing.T, services []string) (path string) {
	var text strings.Builder
	text.WriteString("external: {alias: 127.0.0.1:7301}\nservices:\n")
	for i, service := range services {
		words := strings.Fields(service)
		fmt.Fprintf(&text, "  %s:\n", words[0])
		fmt.Fprintf(&text, "    component: %s\n", words[1])
		fmt.Fprintf(&text, "    listen: 127.0.0.1:%d\n", 7301+i)
		fmt.Fprintf(&text, "    id-base: %d\n", 100+100*i)
		fmt.Fprintf(&text, "    connect: [%q]\n", words[2])
		if words[1] == "serialbridge" {
			text.WriteString("    port: stdio\n")
		}
	}
	return testkit.File(t, t.TempDir(), "assembly.yaml", text.String())
}

func TestCheckAndUpRefuseARing(t *testing.T) {
	rings := map[string][]string{
		"a -> a...telemetry packet of APID 0": {
			"a downsampler space_packet=alias",
		},
		"a -> b -> a...telecommand packet": {
			"a downsampler space_packet=b?type=telecommand",
			"b downsampler space_packet=a",
		},
		"a -> b -> c -> a...telemetry packet of APID 9": {
			"a downsampler space_packet=b?apid=1-9",
			"b downsampler space_packet=c?apid=9-20",
			"c downsampler space_packet=a",
		},
		"a -> b -> a...APID 200": {
			"a downsampler space_packet=b",
			"b depacketizer packet=a",
		},
	}
	for ring, services := range rings {
		path := assemblyOf(t, services)
		testkit.Says(t, umbilical(t, "check", path), "assembly.yaml:...the wires "+ring, "exit 1")
		testkit.Says(t, umbilical(t, "up", path), "form a ring", "exit 1")
	}
}

func TestWiresThatNoPacketCanGoRoundAreNoRing(t *testing.T) {
	for _, services := range [][]string{
		{"a downsampler space_packet=b?apid=1-8", "b downsampler space_packet=a?apid=9"},
		{"a downsampler space_packet=b?type=telecommand", "b depacketizer packet=a"},
		{"a downsampler space_packet=b", "b serialbridge space_packet=a"},
	} {
		succeed(t, "check", assemblyOf(t, services))
	}
}
