package main

import (
	"fmt"
	"slices"
)

func (b *bench) extract() {
	args := slices.Concat([]string{"extract", "--format=parquet", "--out", b.folder}, b.recordings(1), b.fields())
	figures := medians(
		func() float64 { return seconds(func() { b.run(args...) }) },
		func() float64 { return b.peakOf(args...) },
	)
	took, peak := figures[0], figures[1]
	report(row{
		what:     "`extract` of 720,000 packets to Parquet",
		figure:   fmt.Sprintf("%.2f s, %.0f MiB", took, peak),
		baseline: "ccsdspy's load alone, 0.68 s and 139 MiB (not run here)",
		target:   "≤ 0.34 s, < 64 MiB",
		met:      took <= 0.34 && peak < 64,
	})
}
