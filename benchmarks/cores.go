package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

var benchmarkLine = regexp.MustCompile(`([\d.]+) ns/op.*\s(\d+) allocs/op`)

// goBenchmark returns a measure of the nanoseconds of one of a package's benchmarks.
// The measure also keeps the most allocations that it has seen.
func (b *bench) goBenchmark(pkg, name string, allocations *int) func() float64 {
	program := filepath.Join(b.folder, filepath.Base(pkg)+".test")
	if _, missing := os.Stat(program); missing != nil {
		must(exec.Command("go", "test", "-c", "-o", program, pkg).Output())
	}
	return func() float64 {
		command := exec.Command(program,
			"-test.run=^$", "-test.bench=^Benchmark"+name+"$", "-test.benchmem", "-test.benchtime=300ms")
		command.Dir = pkg
		match := benchmarkLine.FindStringSubmatch(string(must(command.Output())))
		*allocations = max(*allocations, must(strconv.Atoi(match[2])))
		return must(strconv.ParseFloat(match[1], 64))
	}
}

func (b *bench) cores() {
	const ada = 35 // nanoseconds, the least of the original cores' figures
	const (
		depacketizer = iota
		extractor
		downsampler
		longList
		deframer
		measures
	)
	var allocations [measures]int
	times := medians(
		b.goBenchmark("./services/depacketizer", "Core", &allocations[depacketizer]),
		b.goBenchmark("./services/extractor", "Core", &allocations[extractor]),
		b.goBenchmark("./services/downsampler", "Core", &allocations[downsampler]),
		b.goBenchmark("./services/downsampler", "LongList", &allocations[longList]),
		b.goBenchmark("./internal/packet/framing", "Deframer", &allocations[deframer]),
	)
	figure := func(i int) string { return fmt.Sprintf("%.0f ns, %d allocations", times[i], allocations[i]) }
	for i, what := range []string{
		depacketizer: "Depacketizer core, a 4-byte command",
		extractor:    "Extractor core, two products",
		downsampler:  "Downsampler core, one decision",
	} {
		report(row{
			what:     what,
			figure:   figure(i),
			baseline: "Adamant's Ada, 35 to 47 ns (not run here)",
			target:   "≤ Ada, no allocation",
			met:      times[i] <= ada && allocations[i] == 0,
		})
	}
	report(row{
		what:     "Downsampler core, 2,048 listed APIDs",
		figure:   fmt.Sprintf("%.1f ns, %.2f×", times[longList], times[longList]/times[downsampler]),
		baseline: fmt.Sprintf("one APID, %.1f ns", times[downsampler]),
		target:   "≤ 1.1×",
		met:      times[longList] <= 1.1*times[downsampler],
	})
	report(row{
		what:   "Deframer, a 70-byte packet and its CRC",
		figure: figure(deframer),
		target: "no allocation",
		met:    allocations[deframer] == 0,
	})
}
