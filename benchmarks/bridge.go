package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func (b *bench) bridge() {
	var frames []byte
	for packet := range slices.Chunk(recording(), packetSize) {
		body := packet[:packetSize-packed.CRC16Size]
		frames = packed.U16(packed.CRC16(body)).Append(append(append(frames, framing.DefaultSync...), body...))
	}
	line, path, err := port.NewPseudoTerminal()
	if err != nil {
		report("The bridge reading a pseudo-terminal", err.Error(), "", "", false)
		return
	}
	defer line.Close()
	rate := func(finish func()) float64 {
		return float64(len(frames)) / 1e6 / seconds(func() {
			must(line.Write(frames))
			finish()
		})
	}
	discarding := func() float64 {
		config := port.NewConfig()
		config.Address = must(port.Parse(path))
		device, done := must(must(config.New(nil, nil, nil)).Open(context.Background())), make(chan struct{})
		defer device.Close()
		go func() {
			defer close(done)
			for buffer, left := make([]byte, 64<<10), len(frames); left > 0; {
				left -= must(device.Read(buffer))
			}
		}()
		return rate(func() { <-done })
	}
	bridging := func() float64 {
		defer b.stopAll()
		service := pb.NewSerialBridgeServiceClient(b.serve("serialbridge", "--check-crc", "--port", path))
		link := func() *pb.GetLinkStatusResponse {
			return must(service.GetLinkStatus(context.Background(), new(pb.GetLinkStatusRequest)))
		}
		await("the port", func() bool { return link().GetOpen() })
		return rate(func() { await("every frame", func() bool { return link().GetFrames() == packets }) })
	}
	rates := medians(discarding, bridging)
	report("The bridge reading a pseudo-terminal, with `--check-crc`", fmt.Sprintf("%.0f MB/s, %.2f×", rates[1], rates[1]/rates[0]),
		fmt.Sprintf("reading and discarding, %.0f MB/s", rates[0]), "≥ 0.5×", rates[1] >= rates[0]/2)
}
