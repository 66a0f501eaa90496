package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

var benchmarkLine = regexp.MustCompile(`([\d.]+) ns/op.*\s(\d+) allocs/op`)

// goBenchmark returns a measure of the nanoseconds of one of a package's benchmarks, which also keeps the most allocations seen.
func (b *bench) goBenchmark(pkg, name string, allocations *int) func() float64 {
	program := filepath.Join(b.folder, filepath.Base(pkg)+".test")
	must(exec.Command("go", "test", "-c", "-o", program, pkg).Output())
	return func() float64 {
		command := exec.Command(program, "-test.run=^$", "-test.bench=^Benchmark"+name+"$", "-test.benchmem", "-test.benchtime=300ms")
		command.Dir = pkg
		match := benchmarkLine.FindStringSubmatch(string(must(command.Output())))
		*allocations = max(*allocations, must(strconv.Atoi(match[2])))
		return must(strconv.ParseFloat(match[1], 64))
	}
}

func (b *bench) cores() {
	const ada = 35 // nanoseconds, the least of the original cores' figures
	var allocations [5]int
	times := medians(
		b.goBenchmark("./services/depacketizer", "Core", &allocations[0]), b.goBenchmark("./services/extractor", "Core", &allocations[1]),
		b.goBenchmark("./services/downsampler", "Core", &allocations[2]), b.goBenchmark("./services/downsampler", "LongList", &allocations[3]),
		b.goBenchmark("./internal/packet/framing", "Deframer", &allocations[4]))
	figure := func(i int) string { return fmt.Sprintf("%.0f ns, %d allocations", times[i], allocations[i]) }
	for i, what := range []string{"Depacketizer core, a 4-byte command", "Extractor core, two products", "Downsampler core, one decision"} {
		report(what, figure(i), "Adamant's Ada, 35 to 47 ns (not run here)", "≤ Ada, no allocation", times[i] <= ada && allocations[i] == 0)
	}
	report("Downsampler core, 2,048 listed APIDs", fmt.Sprintf("%.1f ns, %.2f×", times[3], times[3]/times[2]), fmt.Sprintf("one APID, %.1f ns", times[2]), "≤ 1.1×", times[3] <= 1.1*times[2])
	report("Deframer, a 70-byte packet and its CRC", figure(4), "", "no allocation", allocations[4] == 0)
}

// attitude is the 20 fields, for the loop that is written for them alone.
type attitude struct {
	days, microseconds [3]uint16
	milliseconds       [3]uint32
	spacecraft         uint8
	state              [6]float32
	quaternion         [4]float32
}

//go:noinline
func (a *attitude) decode(packet []byte) {
	d, be := packet[packed.PrimaryHeaderSize:packetSize], binary.BigEndian
	a.days[0], a.milliseconds[0], a.microseconds[0], a.spacecraft = be.Uint16(d), be.Uint32(d[2:]), be.Uint16(d[6:]), d[8]
	a.days[1], a.milliseconds[1], a.microseconds[1] = be.Uint16(d[9:]), be.Uint32(d[11:]), be.Uint16(d[15:])
	for i := range a.state {
		a.state[i] = math.Float32frombits(be.Uint32(d[17+4*i:]))
	}
	a.days[2], a.milliseconds[2], a.microseconds[2] = be.Uint16(d[41:]), be.Uint32(d[43:]), be.Uint16(d[47:])
	for i := range a.quaternion {
		a.quaternion[i] = math.Float32frombits(be.Uint32(d[49+4*i:]))
	}
}

func (b *bench) decode() {
	var options definitions.Options
	flags := settings.New()
	options.Declare(flags)
	check(flags.Flags().Parse(b.fields()))
	decoder, input, into := must(options.Load(nil)).NewDecoder(), recording(), new(attitude)
	each := func(decode func([]byte)) func() float64 {
		return func() float64 {
			return 1e9 / packets * seconds(func() {
				for packet := range slices.Chunk(input, packetSize) {
					decode(packet)
				}
			})
		}
	}
	times := medians(each(into.decode), each(func(packet []byte) { decoder.Decode(packet) }))
	report("Decoding 20 fields from definitions", fmt.Sprintf("%.0f ns, %.1f×", times[1], times[1]/times[0]), fmt.Sprintf("a loop for that layout, %.0f ns", times[0]), "≤ 3×", times[1] <= 3*times[0])
}
