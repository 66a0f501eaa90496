package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
)

// framings measures each deframer on sound packets, and on hostile bytes at two lengths.
func (b *bench) framings() {
	const pkg, packetBytes, target = "./internal/packet/framing", 71, 200
	var rates, growths []float64
	var figures []string
	var allocations, ignored int
	for _, kind := range framing.Framings {
		times := medians(
			b.goBenchmark(pkg, "Framing$/^"+kind.Name(), &allocations),
			b.goBenchmark(pkg, "Hostile$/^"+kind.Name()+"128KiB", &ignored),
			b.goBenchmark(pkg, "Hostile$/^"+kind.Name()+"1024KiB", &ignored),
		)
		rate := packetBytes / times[0] * 1000
		rates = append(rates, rate)
		growths = append(growths, (times[2]/1024)/(times[1]/128))
		figures = append(figures, fmt.Sprintf("%s %.0f", kind.Name(), rate))
	}
	report(row{
		what:   "Each framing, 71-byte packets with a CRC",
		figure: fmt.Sprintf("%s MB/s; %d allocations", strings.Join(figures, ", "), allocations),
		target: "≥ 200 MB/s, no allocation",
		met:    slices.Min(rates) >= target && allocations == 0,
	})
	report(row{
		what:     "Each framing, 1 MiB of hostile bytes",
		figure:   fmt.Sprintf("at worst %.1f× the time for a byte", slices.Max(growths)),
		baseline: "128 KiB of them",
		target:   "≤ 1.5×",
		met:      slices.Max(growths) <= 1.5,
	})
}
