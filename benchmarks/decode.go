package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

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
	be := binary.BigEndian
	d := packet[packed.PrimaryHeaderSize:packetSize]
	a.days[0] = be.Uint16(d)
	a.milliseconds[0] = be.Uint32(d[2:])
	a.microseconds[0] = be.Uint16(d[6:])
	a.spacecraft = d[8]
	a.days[1] = be.Uint16(d[9:])
	a.milliseconds[1] = be.Uint32(d[11:])
	a.microseconds[1] = be.Uint16(d[15:])
	for i := range a.state {
		a.state[i] = math.Float32frombits(be.Uint32(d[17+4*i:]))
	}
	a.days[2] = be.Uint16(d[41:])
	a.milliseconds[2] = be.Uint32(d[43:])
	a.microseconds[2] = be.Uint16(d[47:])
	for i := range a.quaternion {
		a.quaternion[i] = math.Float32frombits(be.Uint32(d[49+4*i:]))
	}
}

func (b *bench) decode() {
	var options definitions.Options
	flags := settings.New()
	options.Declare(flags)
	check(flags.Flags().Parse(b.fields()))
	decoder := must(options.Load(nil)).NewDecoder()
	input := recording()
	into := new(attitude)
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
	base, ours := times[0], times[1]
	report(row{
		what:     "Decoding 20 fields from definitions",
		figure:   fmt.Sprintf("%.0f ns, %.1f×", ours, ours/base),
		baseline: fmt.Sprintf("a loop for that layout, %.0f ns", base),
		target:   "≤ 3×",
		met:      ours <= 3*base,
	})
}
