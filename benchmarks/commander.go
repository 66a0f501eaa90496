package main

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// commander measures the encoder, and the way from a call of Send to the board.
func (b *bench) commander() {
	var allocations int
	encoding := medians(b.goBenchmark("./internal/definitions/telecommand", "Encode", &allocations))[0]
	report(row{
		what:   "Encoding a command of ten arguments",
		figure: fmt.Sprintf("%.0f ns", encoding),
		target: "< 1 µs",
		met:    encoding < 1000,
	})

	const what = "`Send`, to its bytes on a pseudo-terminal"
	line, path, err := port.NewPseudoTerminal()
	if err != nil {
		report(row{what: what, figure: err.Error()})
		return
	}
	defer line.Close()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	plainTrip, send := b.baseline().plainTrip(ctx), b.sender(ctx, line, path)
	var plain, sends []float64
	for range 10 * runs {
		for range 200 {
			plain = append(plain, 1e6*seconds(plainTrip))
		}
		for range 200 {
			sends = append(sends, 1e6*send().Seconds())
		}
	}
	base, ours := percentile(plain, 50), percentile(sends, 50)
	report(row{
		what:     what,
		figure:   fmt.Sprintf("%.0f µs, %.2f×", ours, ours/base),
		baseline: fmt.Sprintf("echo on a plain gRPC stream, %.0f µs", base),
		target:   "≤ 3×",
		met:      ours <= 3*base,
	})
}

// sender starts a bridge and a commander. The function sends one command, and returns how long its bytes took to come.
func (b *bench) sender(ctx context.Context, line io.Reader, path string) func() time.Duration {
	const frameBytes = 15
	bridge := b.serve("serialbridge", "--port", path, "--baud=4000000")
	commander := pb.NewCommanderServiceClient(b.serve(
		"commander",
		"--definitions=examples/bench/board.commands.yaml",
		"--checksum=xor8",
		"--connect=space_packet="+bridge.Address,
	))
	request := &pb.CommandRequest{Name: "Set_Heater", Arguments: map[string]string{"state": "On"}}
	frame := make([]byte, frameBytes)
	return func() (took time.Duration) {
		var reading sync.WaitGroup
		began := time.Now()
		reading.Go(func() {
			must(io.ReadFull(line, frame))
			took = time.Since(began)
		})
		must(commander.Send(ctx, request))
		reading.Wait()
		return took
	}
}
