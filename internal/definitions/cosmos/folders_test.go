package cosmos_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func appending(item string) string {
	return "SELECT_TELEMETRY ANYTHING HK\nAPPEND_ITEM " + item + " 8 UINT\n"
}

func TestATargetsFilesAreReadInByteOrder(t *testing.T) {
	folder := tree(t, map[string]string{
		"probe/target.txt":        "LANGUAGE ruby\n",
		"probe/cmd_tlm/Z.txt":     big,
		"probe/cmd_tlm/b.txt":     appending("<%= target_name %>"),
		"probe/cmd_tlm/m/a.txt":   appending("M"),
		"probe/cmd_tlm/n.txt":     appending("N"),
		"probe/cmd_tlm/empty.txt": "",
		"probe/cmd_tlm/_part.txt": appending("PARTIAL"),
		"probe/old/tlm.txt":       big + "APPEND_ITEM OLD 8 UINT",
		"probe/screens/hk.txt":    "SCREEN AUTO AUTO 1.0\n",
	})
	for _, path := range []string{"", "probe", "probe/cmd_tlm"} {
		l := loadWith(t, definitions.Options{Paths: []string{filepath.Join(folder, path)}})
		testkit.Equal(t, "the notices", l.notices, "")
		testkit.Equal(t, "the values", l.values("01 02 03 04"), "{PROBE:1,M:2,N:3}")
	}
}

func TestTargetTxtListsTheFiles(t *testing.T) {
	folder := tree(t, map[string]string{
		"target.txt":    "TELEMETRY z.tlm\nCOMMANDS b.txt\nTELEMETRY lost.txt\n",
		"cmd_tlm/z.tlm": big,
		"cmd_tlm/a.txt": appending("A"),
		"cmd_tlm/b.txt": appending("B"),
	})
	for _, path := range []string{"", "cmd_tlm"} {
		l := loadWith(t, definitions.Options{Paths: []string{filepath.Join(folder, path)}})
		testkit.Equal(t, "the values", l.values("01 02"), "{B:1}")
		testkit.Says(t, l.notices, "target.txt:3: ...no file ...lost.txt")
	}
}

func TestTheTargetSystemNamesOthers(t *testing.T) {
	l := loadWith(t, definitions.Options{Paths: []string{tree(t, map[string]string{
		"PROBE/cmd_tlm/tlm.txt":  big,
		"SYSTEM/cmd_tlm/tlm.txt": strings.Replace(appending("A"), "ANYTHING", "PROBE", 1) + appending("B"),
	})}})
	testkit.Equal(t, "the values", l.values("01 02"), "{A:1}")
	testkit.Says(t, l.notices, "tlm.txt:3: ...no packet HK")
}

func TestAPluginNamesItsTargetsAndGivesVariables(t *testing.T) {
	options := definitions.Options{Paths: []string{tree(t, map[string]string{
		"plugin.txt": "VARIABLE name Front\nVARIABLE bits 8\n" +
			"<% if use_probe %>\nTARGET PROBE <%= name %>\n<% end %>\n" +
			"TARGET PROBE BACK\nINTERFACE LINK tcpip_client_interface.rb\n",
		"targets/PROBE/cmd_tlm/tlm.txt": big + "APPEND_ITEM <%= target_name %> <%= bits %> UINT",
		"targets/SPARE/cmd_tlm/tlm.txt": sound,
	})}}
	l := loadWith(t, options)
	testkit.Equal(t, "the values", l.values("01 02"), "{FRONT:1}")
	testkit.Equal(t, "the packet of SPARE", l.chosen(2, "00"), "")
	testkit.Says(t, l.notices, "plugin.txt:6: the folder PROBE is read only once", "names the folder SPARE")

	options.Defines = map[string]string{"name": "Left", "bits": "16"}
	testkit.Equal(t, "the values", loadWith(t, options).values("01 02"), "{LEFT:258}")
}
