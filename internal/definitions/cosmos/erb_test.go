package cosmos_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestPlainNamesAreGivenTheirValues(t *testing.T) {
	text := "<% require 'craft' %>\n" + head("HK", "<%=Craft::APID%>", "<%= ORDER %>") +
		"# <%= render 'nothing' %>\n<%# a comment %>\nAPPEND_ITEM <%= name %>_V 16 UINT \"<%% <%= name %>\""
	l := loadWith(t, definitions.Options{
		Paths:   []string{testkit.File(t, t.TempDir(), "defs.txt", text)},
		Defines: map[string]string{"Craft::APID": "0x1", "ORDER": "LITTLE_ENDIAN", "name": "bus"},
	})
	testkit.Equal(t, "the notices", l.notices, "")
	testkit.Equal(t, "the values", l.values("0100"), "{BUS_V:1}")
	testkit.Equal(t, "the description", l.Products[0].Description, "<% bus")
}

func TestRubyInALayoutCostsItsPacket(t *testing.T) {
	for lines, want := range map[string]string{
		"APPEND_ITEM A <%= WIDTH %> UINT":                            "5: ...--define WIDTH=VALUE",
		"APPEND_ITEM A <%= 4 * 2 %> UINT":                            "5: ...`4 * 2`: write out",
		"APPEND_ITEM A 8 UINT <%= tail %>":                           "5: ...tail",
		"<%= render '_time.txt',\n locals: {a: 1} %>":                "5: ...partial's lines",
		"<% 3.times do |i| %>\nAPPEND_ITEM A 8 UINT\n<% end %>":      "5: ...3.times",
		"<% (1..2).each { |i| -%>\nAPPEND_ITEM A 8 UINT\n<% } -%>":   "5: ...each",
		"<%\nx = 1 if y\nwhile z do %>APPEND_ITEM A 8 UINT<% end %>": "5: ...while",
		"<% if a %>\n<% else %>\nAPPEND_ITEM A 8 UINT\n<% end %>":    "5: ...if a",
		"<% x and if a %>\nAPPEND_ITEM A 8 UINT\n<% end %>":          "5: ...if a",
		"<% a = 1\n\n %>\nAPPEND_ITEM A <%= a %> UINT":               "8: ...--define a=",
	} {
		costsItsPacket(t, lines, "defs.txt:"+want)
	}
}

func TestRubyCostsOnlyWhatDependsOnIt(t *testing.T) {
	l := load(t, "TELEMETRY <%= target_name %>"+big[len("TELEMETRY CRAFT"):]+`<% gain = 2 if "do {" %>
		APPEND_ITEM A 8 UINT "At <%= Time.now %>" # <%= note %>
		  META AUTHOR <%= ENV['USER'] %>
		  POLY_READ_CONVERSION 0 <%= gain * 2 %>
		APPEND_ITEM B 8 UINT
		<% NAMES.each do |name| %>
		  STATE ON 1
		<% end %>
		APPEND_ITEM C 8 UINT
		  STATE ON 1`)
	testkit.Equal(t, "the values", l.values("01 01 01"), "{A:null,B:1,C:ON}")
	testkit.Says(t, l.notices, "defs.txt:8: HK/A has only its raw value: Ruby", "defs.txt:10: each state of HK/B")
	testkit.Equal(t, "the omissions", len(l.Omissions), 2)
}

func TestAPacketWhoseHeaderIsRubyTakesNoOthersPackets(t *testing.T) {
	l := load(t, "TELEMETRY CRAFT HK BIG_ENDIAN\n<%= render '_header.txt' %>\nAPPEND_ITEM A 8 UINT\n"+sound)
	testkit.Equal(t, "the packets", []string{l.chosen(1, "00"), l.chosen(2, "00")}, []string{"no HK", "SOUND"})
}

func TestRubyOutsideAnyPacketIsReported(t *testing.T) {
	l := load(t, "<%= render '_packets.txt' %>\n"+sound+"SELECT_TELEMETRY CRAFT <%= which %>\nDELETE_ITEM FINE\n")
	testkit.Says(t, l.notices, "defs.txt:1: ...render", "defs.txt:7: ...--define which")
	testkit.Equal(t, "the packet", l.chosen(2, "00"), "SOUND")
}
