// Package coretest drives cores without a host: one recorder for all their
// outputs, and a runner for the files of outputs recorded from Adamant.
package coretest

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Recorder is a core's connectors, with the clock fixed at 1000 s.
type Recorder struct {
	Out     *component.Outputs
	Catalog *component.Catalog
	t       testing.TB
}

// NewRecorder numbers a component's lists from one base.
func NewRecorder(t testing.TB, lists component.Lists, base uint16) *Recorder {
	return &Recorder{&component.Outputs{Now: packed.SysTime{Seconds: 1000}}, lists.At(component.Bases{component.Command: base, component.Event: base, component.DataProduct: base, component.Packet: base}), t}
}

// Expect checks every output since the last call, on every connector and in
// order, as "CONNECTOR WORDS" with ... for anything. It returns the packed records.
func (r *Recorder) Expect(want ...string) (records [][]byte) {
	r.t.Helper()
	var got []string
	matched := r.Out.Len() == len(want)
	for c, record := range r.Out.All {
		line := c.String() + " " + present.Line(present.Decoder{Catalog: r.Catalog}.Output(c, record))
		matched = matched && testkit.Matches("^"+line+"$", "^"+want[len(got)]+"$")
		got, records = append(got, line), append(records, append([]byte(nil), record...))
	}
	if r.Out.Reset(); !matched {
		r.t.Fatalf("got:\n  %s\nwant:\n  %s", strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
	return records
}

// NoAllocation fails the test if an input allocates once the buffers have grown.
func (r *Recorder) NoAllocation(input func()) {
	r.t.Helper()
	if allocs := testing.AllocsPerRun(100, func() { input(); r.Out.Reset() }); allocs != 0 {
		r.t.Errorf("an input allocates %v times", allocs)
	}
}

// Benchmark runs an input b.N times, with its outputs taken as a host takes them: a batch at a time.
func (r *Recorder) Benchmark(b *testing.B, input func(i int)) {
	b.ReportAllocs()
	b.ResetTimer()
	for i := range b.N {
		if input(i); i%512 == 511 {
			r.Out.Reset()
		}
	}
}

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
func Conformance(t *testing.T, name string, set *settings.Set, prepare func(func(string)) (component.Lists, error), start func(*Recorder) Inputs) {
	var r *Recorder
	var inputs Inputs
	var got, want []string
	steps, stepLine := 0, 0
	for i, line := range strings.Split(string(testkit.Must(os.ReadFile("testdata/"+name)))+"\n> end", "\n") {
		switch words := strings.Fields(line); {
		case strings.HasPrefix(line, "serve "):
			base := configure(t, set, words[2:])
			r = NewRecorder(t, testkit.Must(prepare(func(string) {})), base)
			inputs = start(r)
		case strings.HasPrefix(line, "< "):
			want = append(want, words[1]+" "+words[2])
		case strings.HasPrefix(line, "> "):
			testkit.Equal(t, fmt.Sprintf("%s:%d", name, stepLine), got, want)
			if got, want, stepLine = nil, nil, i+1; words[1] == "end" {
				break
			}
			extra := inputs[words[1]](strings.Join(words[2:], ""))
			for c, record := range r.Out.All {
				got = append(got, fmt.Sprintf("%s %x", c, record))
			}
			got, steps = append(got, extra...), steps+1
			r.Out.Reset()
		}
	}
	if steps < 2 {
		t.Errorf("%s has only %d steps", name, steps)
	}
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
