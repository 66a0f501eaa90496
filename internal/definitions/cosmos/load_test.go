package cosmos_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/export"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// head returns the first lines of a packet of some APID: the fourth is the last, and its data follows them.
func head(name, apid, order string) string {
	return "TELEMETRY CRAFT " + name + " " + order + "\n" +
		"  ITEM FIRST_BITS 0 5 UINT\n" +
		"  ID_ITEM APID 5 11 UINT " + apid + " 'Application' BIG_ENDIAN\n" +
		"  APPEND_ITEM REST_OF_HEADER 32 UINT\n"
}

var (
	big    = head("HK", "1", "BIG_ENDIAN")
	little = head("HK", "1", "LITTLE_ENDIAN")
	// sound is a packet of APID 2, for a fault elsewhere to leave alone.
	sound = head("SOUND", "2", "BIG_ENDIAN") + "APPEND_ITEM FINE 8 UINT\n"
)

// loaded is a database, with what was said as it loaded.
type loaded struct {
	*definitions.Database
	notices string
}

func tryLoad(options definitions.Options) (l loaded, err error) {
	l.Database, err = options.LoadDatabase(func(notice string) { l.notices += notice + "\n" })
	return l, err
}

func loadWith(t testing.TB, options definitions.Options) loaded {
	t.Helper()
	l, err := tryLoad(options)
	testkit.OK(t, err)
	return l
}

// load saves a text as defs.txt, and loads it.
func load(t testing.TB, text string) loaded {
	t.Helper()
	return loadWith(t, definitions.Options{Paths: []string{testkit.File(t, t.TempDir(), "defs.txt", text)}})
}

// tree saves files by their paths, and returns the folder that holds them.
func tree(t testing.TB, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		testkit.OK(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o755))
		testkit.File(t, folder, name, text)
	}
	return folder
}

var aroundValues = regexp.MustCompile(`\{"apid":1,"sequence":0,"values":|,"packet":".*"\}`)

// values returns, in short, what extract prints for packets of APID 1 whose data is given in hex.
func (l loaded) values(data ...string) string {
	var file bytes.Buffer
	for _, digits := range data {
		file.Write(testkit.SpacePacket(1, 0, testkit.Hex(digits)))
	}
	var out strings.Builder
	packets := recording.NewReader(&file, recording.Options{Format: framing.Format{Framing: framing.Length{}}})
	testkit.Must(export.Run(packets, l.Definitions, export.Options{Stdout: &out}))
	shorten := strings.NewReplacer("\n", " ", `"`, "")
	return strings.TrimSpace(shorten.Replace(aroundValues.ReplaceAllString(out.String(), "")))
}

// chosen returns the kind of a packet: its name, with any rival's, "no NAME" if that is left out, or "".
func (l loaded) chosen(apid packed.APID, data string) string {
	decoder := l.NewDecoder()
	rows := decoder.Decode(testkit.SpacePacket(apid, 0, testkit.Hex(data)))
	switch {
	case decoder.Unloaded() != nil:
		return "no " + decoder.Unloaded().Name
	case len(rows) == 0:
		return ""
	case rows[0].Rival != nil:
		return rows[0].Shape.Name + " or " + rows[0].Rival.Name
	}
	return rows[0].Shape.Name
}

// check loads a text of which nothing is to be said, and compares the values of some packets.
func check(t *testing.T, text, want string, data ...string) {
	t.Helper()
	l := load(t, text)
	testkit.Equal(t, "the notices", l.notices, "")
	testkit.Equal(t, "the values", l.values(data...), want)
}

// costsItsPacket checks that some lines, from the fifth of packet HK on, cost that packet and no other.
func costsItsPacket(t *testing.T, lines string, patterns ...string) {
	t.Helper()
	l := load(t, big+lines+"\n"+sound)
	testkit.Says(t, l.notices, patterns...)
	testkit.Equal(t, lines+": packets left out", l.Omissions.Count(dictionary.OmittedPacket), 1)
	testkit.Equal(t, lines+": APID 1", l.chosen(1, "00"), "no HK")
	testkit.Equal(t, lines+": APID 2", l.chosen(2, "00"), "SOUND")
}
