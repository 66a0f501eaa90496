package main

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
)

// replay returns the packets a second of a whole `replay` process.
func (b *bench) replay(to *process, times int) float64 {
	args := append([]string{"replay", "--to", to.Address}, b.recordings(times)...)
	return float64(times*packets) / seconds(func() { b.run(args...) })
}

// chain returns a downsampler at factor 1 that is wired to another.
func (b *bench) chain() (first, second *process) {
	second = b.serve("downsampler", "--filter=11:10")
	return b.serve("downsampler", "--filter=11:1", "--connect=space_packet="+second.Address), second
}

func (b *bench) wires() {
	const times = 5
	first, second := b.chain()
	rates := medians(b.baseline().plainRate, func() float64 { return b.replay(second, times) }, func() float64 { return b.replay(first, times) })
	for i, row := range []struct {
		what  string
		least float64
	}{{"`replay` to a downsampler", 8}, {"`replay` through two downsamplers", 4}} {
		report(row.what, fmt.Sprintf("%.1f million packets/s, %.1f×", rates[i+1]/1e6, rates[i+1]/rates[0]),
			fmt.Sprintf("plain gRPC stream, %.2f million", rates[0]/1e6), fmt.Sprintf("≥ %.0f×", row.least), rates[i+1] >= row.least*rates[0])
	}
}

func (b *bench) latency() {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	w := wire.New(wire.Target{Connector: component.SpacePacket, Peer: b.serve("downsampler").Address},
		wire.Config{Bytes: wire.DefaultBytes, Deadline: wire.DefaultDeadline, Log: slog.New(slog.DiscardHandler)})
	go w.Run(ctx)
	settled, packet := make(chan struct{}, 1), recording()[:packetSize]
	trips := []func(){b.baseline().plainTrip(ctx), func() {
		ticket := wire.NewTicket(func() { settled <- struct{}{} })
		w.Offer(packet, time.Time{}, wire.Source{Ticket: ticket})
		ticket.Release()
		<-settled
	}}
	var samples [2][]float64
	for range 20 * runs {
		for i, trip := range trips {
			for range 200 {
				samples[i] = append(samples[i], 1e6*seconds(trip))
			}
		}
	}
	base, ours := percentile(samples[0], 50), percentile(samples[1], 50)
	report("One packet across an idle wire, to its acknowledgement", fmt.Sprintf("%.0f µs, %.2f×; 99th percentile %.0f µs", ours, ours/base, percentile(samples[1], 99)),
		fmt.Sprintf("echo on a plain gRPC stream, %.0f µs", base), "≤ 1.5×", ours <= 1.5*base)
}
