// Package coretest drives cores without a host: one recorder for all their
// outputs, and a runner for the files of outputs recorded from Adamant.
// Start at [Recorder] for the first and [Conformance] for the second.
package coretest

import (
	"slices"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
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
	bases := component.Bases{
		component.Command:     base,
		component.Event:       base,
		component.DataProduct: base,
		component.Packet:      base,
	}
	return &Recorder{Out: &component.Outputs{Now: packed.SysTime{Seconds: 1000}}, Catalog: lists.At(bases), t: t}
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
		got = append(got, line)
		records = append(records, slices.Clone(record))
	}
	r.Out.Reset()
	if !matched {
		r.t.Fatalf("got:\n  %s\nwant:\n  %s", strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
	return records
}

// NoAllocation fails the test if an input allocates once the buffers have grown.
func (r *Recorder) NoAllocation(input func()) {
	r.t.Helper()
	allocs := testing.AllocsPerRun(100, func() {
		input()
		r.Out.Reset()
	})
	if allocs != 0 {
		r.t.Errorf("an input allocates %v times", allocs)
	}
}

// Benchmark runs an input b.N times, with its outputs taken as a host takes them: a batch at a time.
func (r *Recorder) Benchmark(b *testing.B, input func(i int)) {
	b.ReportAllocs()
	b.ResetTimer()
	const batch = 512
	for i := range b.N {
		input(i)
		if i%batch == batch-1 {
			r.Out.Reset()
		}
	}
}
