package main

import (
	"context"
	"fmt"
	"net"
	"slices"
)

// components returns each component with the flags that it needs.
func (b *bench) components() [][]string {
	return [][]string{{"depacketizer"}, {"paramstore", "--table-bytes=16"}, append([]string{"extractor"}, b.fields()...), {"downsampler"},
		{"serialbridge", "--port=tcp-listen://127.0.0.1:0"}}
}

func largest(processes []*process) (most float64) {
	for _, p := range processes {
		most = max(most, mebibytes(p.Process))
	}
	return most
}

func (b *bench) memory() {
	for _, c := range b.components() {
		b.serve(c[0], c[1:]...)
	}
	idle := largest(b.running)
	report("Memory of the largest service, idle", fmt.Sprintf("%.0f MiB", idle), "", "< 24 MiB", idle > 0 && idle < 24)
	b.stopAll()

	// A bridge on TCP feeds an extractor and a chain of two downsamplers.
	first, _ := b.chain()
	raw := freeAddress()
	bridge := b.serve("serialbridge", "--framing=length", "--port=tcp-listen://"+raw,
		"--connect=space_packet="+first.Address, "--connect=space_packet="+b.serve("extractor", b.fields()...).Address)
	conn, sent := must(net.Dial("tcp", raw)), uint64(0)
	defer conn.Close()
	load := func(times int) float64 {
		for range times {
			must(conn.Write(recording()))
			sent += packets
		}
		await("the wires to empty", func() bool {
			wires := must(bridge.Describe(context.Background(), true)).GetWires()
			return min(wires[0].GetCounts().GetAcknowledged(), wires[1].GetCounts().GetAcknowledged()) == sent
		})
		return largest(b.running)
	}
	short, long := load(3), load(30)
	report("Memory of the largest service, at full load", fmt.Sprintf("%.0f MiB; %.0f MiB after ten times the input", short, long), "", "< 64 MiB", long > 0 && long < 64)
}

func (b *bench) start() {
	var measures []func() float64
	for _, c := range append(b.components(), []string{"extractor", "--definitions", b.largeXTCE()}) {
		measures = append(measures, func() float64 {
			defer b.stopAll()
			return 1000 * seconds(func() { b.serve(c[0], c[1:]...) })
		})
	}
	times := medians(measures...)
	slowest, large := slices.Max(times[:len(times)-1]), times[len(times)-1]
	report("Start to healthy, the slowest service", fmt.Sprintf("%.0f ms", slowest), "", "< 100 ms", slowest < 100)
	report("Start to healthy, with 9,493 parameters of XTCE", fmt.Sprintf("%.0f ms", large), "", "< 1 s", large < 1000)
}
