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

// framedRecording returns the recording with a sync pattern before each packet, and a CRC as its last two bytes.
func framedRecording() (frames []byte) {
	for packet := range slices.Chunk(recording(), packetSize) {
		body := packet[:packetSize-packed.CRC16Size]
		frames = append(frames, framing.DefaultSync...)
		frames = append(frames, body...)
		frames = packed.U16(packed.CRC16(body)).Append(frames)
	}
	return frames
}

func (b *bench) bridge() {
	frames := framedRecording()
	line, path, err := port.NewPseudoTerminal()
	if err != nil {
		report(row{what: "The bridge reading a pseudo-terminal", figure: err.Error()})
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
		opener := must(config.New(nil, nil, nil))
		device := must(opener.Open(context.Background()))
		defer device.Close()
		done := make(chan struct{})
		go func() {
			defer close(done)
			buffer := make([]byte, 64<<10)
			for left := len(frames); left > 0; {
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
	base, ours := rates[0], rates[1]
	report(row{
		what:     "The bridge reading a pseudo-terminal, with `--check-crc`",
		figure:   fmt.Sprintf("%.0f MB/s, %.2f×", ours, ours/base),
		baseline: fmt.Sprintf("reading and discarding, %.0f MB/s", base),
		target:   "≥ 0.5×",
		met:      ours >= base/2,
	})
}
