// Package replay sends a recording to a service or out of a port.
//
// Start at Run, which chooses, paces and batches the packets. service.go and port.go are its two destinations.
package replay

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Destination takes packets.
type Destination interface {
	// Send takes whole packets back to back, and waits while the far end is slow.
	Send(ctx context.Context, packets []byte) error
	// Finish returns once everything is delivered.
	Finish(ctx context.Context) error
	// Close stops the destination, whether or not it has finished.
	Close()
}

// Options choose and pace the packets.
type Options struct {
	APIDs        *byapid.Set // nil for all
	Telecommands bool        // send them too
	Rate         float64     // packets a second; 0 for as fast as they are taken
}

// Summary is what a replay did.
type Summary struct {
	Packets, Bytes uint64
	HeldBack       uint64 // telecommands
	Unselected     uint64 // packets of other APIDs
}

// Run sends a recording, and returns when all of it is delivered. If the
// recording cannot be read to its end, what could be read is delivered first.
func Run(ctx context.Context, from *recording.Reader, to Destination, options Options) (Summary, error) {
	var summary Summary
	pending := batch{to: to, packets: make([]byte, 0, wire.BatchBytes)}
	began := time.Now()
	for {
		packet, err := from.Next()
		if errors.Is(err, io.EOF) {
			return summary, pending.finish(ctx, nil)
		}
		if err != nil {
			return summary, pending.finish(ctx, err)
		}
		if options.APIDs != nil && !options.APIDs.Has(packed.APIDOf(packet)) {
			summary.Unselected++
			continue
		}
		if !options.Telecommands && packed.TypeOf(packet) == packed.Telecommand {
			summary.HeldBack++
			continue
		}
		wait := options.untilDue(summary.Packets, began)
		if wait > 0 || !pending.hasRoomFor(packet) {
			sendErr := pending.send(ctx)
			sleepErr := timing.Sleep(ctx, wait)
			if err := errors.Join(sendErr, sleepErr); err != nil {
				return summary, err
			}
		}
		pending.packets = append(pending.packets, packet...)
		summary.Packets++
		summary.Bytes += uint64(len(packet))
	}
}

// untilDue returns how long packet number n, from 0, must wait to keep the rate. It is negative for a late one.
func (o Options) untilDue(n uint64, began time.Time) time.Duration {
	if o.Rate <= 0 {
		return 0
	}
	due := time.Duration(float64(n) / o.Rate * float64(time.Second))
	return due - time.Since(began)
}

// batch is the packets that are due and not yet sent.
type batch struct {
	to      Destination
	packets []byte
}

func (b *batch) hasRoomFor(packet []byte) bool { return len(b.packets)+len(packet) <= wire.BatchBytes }

func (b *batch) send(ctx context.Context) error {
	err := b.to.Send(ctx, b.packets)
	b.packets = b.packets[:0]
	return err
}

// finish sends what is left and waits for its delivery. readErr is why the recording ended early, or nil.
func (b *batch) finish(ctx context.Context, readErr error) error {
	if err := b.send(ctx); err != nil {
		return err
	}
	return errors.Join(readErr, b.to.Finish(ctx))
}
