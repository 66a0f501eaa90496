// Package commandtest tries the commands that a format's reader makes of some text. Start with Load.
package commandtest

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// Read saves each text as a file in a folder, the first as "defs", and reads their commands.
func Read(t testing.TB, folder string, texts ...string) (*telecommand.Set, error) {
	t.Helper()
	var options definitions.Options
	for i, text := range texts {
		options.Paths = append(options.Paths, testkit.File(t, folder, "defs"+strings.Repeat("+", i), text))
	}
	return options.ReadCommands(func(string) {})
}

// Commands are a set under test.
type Commands struct {
	*telecommand.Set
	t testing.TB
}

// Load is Read for texts that must load.
func Load(t testing.TB, texts ...string) Commands {
	t.Helper()
	set, err := Read(t, t.TempDir(), texts...)
	if err != nil {
		t.Fatal(err)
	}
	return Commands{set, t}
}

// Encode takes a request as it would be typed: a name, and then words of the form NAME=VALUE.
func (c Commands) Encode(request string) (telecommand.Encoded, error) {
	words := strings.Fields(request)
	command, err := c.Find(words[0])
	if err != nil {
		return telecommand.Encoded{}, err
	}
	var given []telecommand.Given
	for _, word := range words[1:] {
		name, text, _ := strings.Cut(word, "=")
		given = append(given, telecommand.Given{Name: name, Text: text})
	}
	return command.Encode(given, telecommand.Options{})
}

// Gives checks the bytes that follow a request's primary header. They are in hex, with any spaces.
func (c Commands) Gives(request, data string) telecommand.Encoded {
	c.t.Helper()
	encoded, err := c.Encode(request)
	if err != nil || hex.EncodeToString(encoded.Packet[6:]) != hex.EncodeToString(testkit.Hex(data)) {
		c.t.Errorf("%s: got %x, %v; want %s after the header", request, encoded.Packet, err, data)
	}
	return encoded
}

// Refuses checks that a request fails, with an error that testkit.Says finds some patterns in.
func (c Commands) Refuses(request string, patterns ...string) {
	c.t.Helper()
	encoded, err := c.Encode(request)
	if err == nil {
		c.t.Errorf("%s: got %x, want a refusal", request, encoded.Packet)
		return
	}
	testkit.Says(c.t, err, patterns...)
}

// Fuzz checks that any text is refused or loads, and that its commands can be tried and their packets decoded.
func Fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, "1")
		f.Add(seed, "[1]")
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, text, value string) {
		set, err := Read(t, folder, text)
		if err != nil {
			return
		}
		for _, command := range set.All() {
			var given []telecommand.Given
			for _, argument := range command.Arguments {
				if argument.Required {
					given = append(given, telecommand.Given{Name: argument.Name, Text: value})
				}
			}
			encoded, _ := command.Encode(given, telecommand.Options{})
			_, _, _ = set.Decode(encoded.Packet)
			_, _, _ = set.Decode(append(encoded.Packet, value...))
		}
	})
}
