package coretest

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Inputs maps each kind of input in a conformance file to what takes its
// argument. The result lists the outputs that are on no connector, as "NAME HEX".
type Inputs map[string]func(argument string) []string

// Plain is an entry of Inputs for bytes that cause outputs only on connectors.
func Plain(take func([]byte)) func(string) []string {
	return func(argument string) []string {
		take(testkit.Hex(argument))
		return nil
	}
}

// Packets is the entry of Inputs for a space_packet invokee.
func Packets(t testing.TB, take func([]byte) error) func(string) []string {
	return Plain(func(packet []byte) { testkit.OK(t, take(packet)) })
}

// Commands is the entry of Inputs for a command invokee.
func Commands(execute func(packed.Command)) func(string) []string {
	return Plain(func(record []byte) {
		var command packed.Command
		testkit.Must(command.Decode(record))
		execute(command)
	})
}

// Conformance runs a file of testdata/. set has the component's
// settings; prepare and start then make its core, as a host would.
//
// The file has a `serve` line, and then steps: a line "> KIND ARGUMENT" for an input,
// and after it a line "< CONNECTOR HEX" for each output.
func Conformance(
	t *testing.T,
	name string,
	set *settings.Set,
	prepare func(func(string)) (component.Lists, error),
	start func(*Recorder) Inputs,
) {
	var r *Recorder
	var inputs Inputs
	var got, want []string
	var steps, stepLine int
	checkStep := func() { testkit.Equal(t, fmt.Sprintf("%s:%d", name, stepLine), got, want) }
	text := string(testkit.Must(os.ReadFile("testdata/" + name)))
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(line)
		switch {
		case strings.HasPrefix(line, "serve "):
			base := configure(t, set, words[2:])
			r = NewRecorder(t, testkit.Must(prepare(func(string) {})), base)
			inputs = start(r)
		case strings.HasPrefix(line, "< "):
			want = append(want, words[1]+" "+words[2])
		case strings.HasPrefix(line, "> "):
			checkStep()
			steps++
			stepLine = i + 1
			want = nil
			onNoConnector := inputs[words[1]](strings.Join(words[2:], ""))
			got = append(r.takeHex(), onNoConnector...)
		}
	}
	checkStep()
	if steps < 2 {
		t.Errorf("%s has only %d steps", name, steps)
	}
}

// takeHex returns the outputs since the last call, as "CONNECTOR HEX".
func (r *Recorder) takeHex() (lines []string) {
	for c, record := range r.Out.All {
		lines = append(lines, fmt.Sprintf("%s %x", c, record))
	}
	r.Out.Reset()
	return lines
}

// configure applies a `serve` line's flags, and returns its id base.
func configure(t *testing.T, set *settings.Set, words []string) (base uint16) {
	for i, word := range words {
		key, isFlag := strings.CutPrefix(word, "--")
		value := "true"
		if i+1 < len(words) && !strings.HasPrefix(words[i+1], "--") {
			value = words[i+1]
		}
		if key == "id-base" {
			base = uint16(testkit.Must(strconv.Atoi(value)))
		} else if isFlag {
			testkit.OK(t, set.Apply(key, value, "testdata"))
		}
	}
	return base
}
