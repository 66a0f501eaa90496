package xtce_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/export"
)

// nextFile parts the files of a database that is given as one text.
const nextFile = "\f"

// loadFrom saves definitions as "defs" in a folder, and any behind nextFile as "more", and loads them.
func loadFrom(t testing.TB, folder, text string) (loaded *dictionary.Definitions, notices string, err error) {
	t.Helper()
	first, second, two := strings.Cut(text, nextFile)
	options := definitions.Options{Paths: []string{testkit.File(t, folder, "defs", first)}}
	if two {
		options.Paths = append(options.Paths, testkit.File(t, folder, "more", second))
	}
	loaded, err = options.Load(func(notice string) { notices += notice + "\n" })
	return loaded, notices, err
}

func load(t testing.TB, text string) (loaded *dictionary.Definitions, notices string, err error) {
	t.Helper()
	return loadFrom(t, t.TempDir(), text)
}

var packetName = regexp.MustCompile(`,"packet":"[^"]*"`)

// decode returns, in short, what extract prints for packets of APID 1 whose data is given in hex.
func decode(t testing.TB, loaded *dictionary.Definitions, data ...string) string {
	t.Helper()
	var file bytes.Buffer
	for _, digits := range data {
		file.Write(testkit.SpacePacket(1, 0, testkit.Hex(digits)))
	}
	var out strings.Builder
	bare := recording.Options{Format: framing.Format{Framing: framing.Length{}}}
	packets := recording.NewReader(&file, bare)
	testkit.Must(export.Run(packets, loaded, export.Options{Stdout: &out}))
	for line := range strings.Lines(out.String()) {
		if !json.Valid([]byte(line)) {
			t.Errorf("this is not JSON: %s", line)
		}
	}
	shorten := strings.NewReplacer(`{"apid":1,"sequence":0,"values":`, "", "}\n", " ", `"`, "")
	return strings.TrimSpace(shorten.Replace(packetName.ReplaceAllString(out.String(), "")))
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

// fuzz loads whatever it is given into a folder, and decodes a packet with what loads.
func fuzz(f *testing.F, folder string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, testkit.Hex("0102030405060708090A0B0C0D0E0F10"))
	}
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		loaded, _, err := loadFrom(t, folder, text)
		if err != nil && !strings.Contains(err.Error(), folder) {
			t.Errorf("the error names no file: %v", err)
		}
		if err == nil && len(data) > 0 && len(data) < 4096 {
			decode(t, loaded, hex.EncodeToString(data))
		}
	})
}
