// Package loadtest loads definitions that a test gives as text, and decodes packets with them.
package loadtest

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

// NextFile parts the files of a database that is given as one text.
const NextFile = "\f"

// Loader loads with some options, whose paths it fills in.
type Loader struct{ Options definitions.Options }

// LoadFrom saves definitions as "defs" in a folder, and any behind NextFile as "more", and loads them.
func (l Loader) LoadFrom(
	t testing.TB, folder, text string,
) (loaded *dictionary.Definitions, notices string, err error) {
	t.Helper()
	first, second, two := strings.Cut(text, NextFile)
	options := l.Options
	options.Paths = []string{testkit.File(t, folder, "defs", first)}
	if two {
		options.Paths = append(options.Paths, testkit.File(t, folder, "more", second))
	}
	loaded, err = options.Load(func(notice string) { notices += notice + "\n" })
	return loaded, notices, err
}

// Load is LoadFrom a new folder.
func (l Loader) Load(t testing.TB, text string) (loaded *dictionary.Definitions, notices string, err error) {
	t.Helper()
	return l.LoadFrom(t, t.TempDir(), text)
}

var packetName = regexp.MustCompile(`,"packet":"[^"]*"`)

// Decode returns, in short, what extract prints for packets of APID 1 whose data is given in hex.
func Decode(t testing.TB, loaded *dictionary.Definitions, data ...string) string {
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

// Check loads definitions, and compares the values of some packets.
func (l Loader) Check(t *testing.T, text, want string, data ...string) {
	t.Helper()
	loaded, _, err := l.Load(t, text)
	testkit.OK(t, err)
	testkit.Equal(t, "the values", Decode(t, loaded, data...), want)
}

// Refused checks that definitions do not load, and what is said of them.
func (l Loader) Refused(t *testing.T, text string, patterns ...string) {
	t.Helper()
	_, _, err := l.Load(t, text)
	testkit.Says(t, err, patterns...)
}

// Fuzz loads whatever it is given into a folder, and decodes a packet with what loads.
func (l Loader) Fuzz(f *testing.F, folder string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, testkit.Hex("0102030405060708090A0B0C0D0E0F10"))
	}
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		loaded, _, err := l.LoadFrom(t, folder, text)
		if err != nil && !strings.Contains(err.Error(), folder) {
			t.Errorf("the error names no file: %v", err)
		}
		if err == nil && len(data) > 0 && len(data) < 4096 {
			Decode(t, loaded, hex.EncodeToString(data))
		}
	})
}
