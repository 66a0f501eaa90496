package cli

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func extractCapture(t *testing.T, mission, definitionsFile string, flags ...string) result {
	t.Helper()
	args := []string{
		"extract", testkit.Capture(t, mission, "packets.bin"),
		"--definitions", testkit.Capture(t, mission, definitionsFile),
	}
	extracted := umbilical(t, append(args, flags...)...)
	if extracted.code != 0 {
		t.Fatalf("%v: exit %d: %s", args, extracted.code, extracted.err)
	}
	return extracted
}

// numbersOf gathers the values of JSON Lines that are numbers.
func numbersOf(t *testing.T, lines string) testkit.Series {
	series := testkit.Series{}
	for line := range strings.Lines(lines) {
		var packet struct {
			APID   int
			Values map[string]json.RawMessage
		}
		testkit.OK(t, json.Unmarshal([]byte(line), &packet))
		for name, text := range packet.Values {
			if value, err := strconv.ParseFloat(string(text), 64); err == nil {
				series.Add(packet.APID, name, value)
			}
		}
	}
	return series
}

func TestExtractMatchesTheReference(t *testing.T) {
	for _, c := range []struct {
		mission, definitions string
		flags                []string
	}{
		{mission: "jpss", definitions: "xtce.xml"},
		{mission: "jpss", definitions: "fields.csv", flags: []string{"--apid=11"}},
		{mission: "jpss", definitions: "jpss.extracted_products.yaml"},
		{mission: "ctim", definitions: "xtce.xml"},
		{mission: "idex", definitions: "xtce.xml"},
	} {
		extracted := extractCapture(t, c.mission, c.definitions, append(c.flags, "--raw")...)
		numbersOf(t, extracted.out).Compare(t, c.mission)
	}
}

func TestTheFirstJPSSPacketHasItsTime(t *testing.T) {
	extracted := extractCapture(t, "jpss", "xtce.xml", "--time=cds")
	testkit.Says(t, extracted.out[:100], `"time":"2021-04-09T00:00:00.007137Z"`)
	testkit.Says(t, extracted.err, "7200 packets: 7200 decoded")
}
