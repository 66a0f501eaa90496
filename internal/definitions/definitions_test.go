package definitions_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/export"
)

// load reads one file of definitions. A CSV describes APID 1.
func load(t testing.TB, text string) (loaded *dictionary.Definitions, notices string, err error) {
	t.Helper()
	return loadFrom(t.TempDir(), t, text)
}

func loadFrom(folder string, t testing.TB, text string) (loaded *dictionary.Definitions, notices string, err error) {
	t.Helper()
	options := definitions.Options{Paths: []string{testkit.File(t, folder, "defs", text)}}
	if decoded, err := textfile.Read(options.Paths[0], definitions.MaxBytes); err == nil && definitions.FormatOf(decoded) == definitions.CSV {
		options.APIDs = make([]byapid.Set, 1)
		options.APIDs[0].Add(1)
	}
	loaded, err = options.Load(func(notice string) { notices += notice + "\n" })
	return loaded, notices, err
}

// decode returns what extract prints for packets of APID 1 with the given data, after each one's APID and count.
func decode(t testing.TB, loaded *dictionary.Definitions, data ...string) string {
	t.Helper()
	var file []byte
	for _, hex := range data {
		file = append(file, testkit.SpacePacket(1, 0, testkit.Hex(hex))...)
	}
	var out strings.Builder
	testkit.Must(export.Run(recording.NewReader(bytes.NewReader(file), recording.Options{Framing: recording.Length}), loaded, export.Options{Stdout: &out}))
	for line := range strings.Lines(out.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("this is not JSON: %s", line)
		}
	}
	return strings.TrimSpace(strings.NewReplacer(`{"apid":1,"sequence":0,"values":`, "", "}\n", " ", `"`, "").Replace(out.String()))
}

// check loads definitions, and compares the values of some packets.
func check(t *testing.T, text, want string, data ...string) {
	t.Helper()
	loaded, _, err := load(t, text)
	testkit.OK(t, err)
	testkit.Equal(t, "the values", decode(t, loaded, data...), want)
}

// refused checks that definitions do not load, and what is said of them.
func refused(t *testing.T, text string, patterns ...string) {
	t.Helper()
	_, _, err := load(t, text)
	testkit.Says(t, err, patterns...)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, clean := range []string{
		header + "A,uint,8\nB,int,8\n",
		products("{name: A, bit_length: 8, offset: 0}", "{name: B, bit_length: 8, data_type: int, offset: 1}"),
		simpleXTCE(integer("A", `sizeInBits="8"`), integer("B", `sizeInBits="8" encoding="twosComplement"`)),
	} {
		for _, saved := range testkit.AsSaved(clean) {
			check(t, saved, "{A:1,B:-2}", "01FE")
		}
	}
}

func TestWhatIsNotDefinitions(t *testing.T) {
	refused(t, "", "defs...empty")
	refused(t, "PK\x03\x04\x14\x00\x06\x00", "defs...CSV")
	refused(t, strings.Repeat("#", definitions.MaxBytes+1), "defs: the file is over the limit")
	_, err := (&definitions.Options{Paths: []string{"missing.xml", t.TempDir()}}).Load(nil)
	testkit.Says(t, err, "missing.xml...no such file", "folder")
}

// fuzz loads whatever it is given, and decodes a packet with what loads.
func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, testkit.Hex("0102030405060708090A0B0C0D0E0F10"))
	}
	folder := f.TempDir()
	testkit.File(f, folder, "mode.enums.yaml", modeEnums)
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		if loaded, _, err := loadFrom(folder, t, text); err == nil && len(data) > 0 && len(data) < 4096 {
			decode(t, loaded, hex.EncodeToString(data))
		} else if err != nil && !strings.Contains(err.Error(), folder) {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
