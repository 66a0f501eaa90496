// Package replay sends a recording to a service or out of a port.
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
	Unselected     uint64
}

// Run sends a recording, and returns when all of it is delivered. If the
// recording cannot be read to its end, what could be read is delivered first.
func Run(ctx context.Context, from *recording.Reader, to Destination, options Options) (Summary, error) {
	var summary Summary
	batch, began := make([]byte, 0, wire.BatchBytes), time.Now()
	flush := func() error {
		err := to.Send(ctx, batch)
		batch = batch[:0]
		return err
	}
	for {
		packet, err := from.Next()
		switch {
		case errors.Is(err, io.EOF):
			err = nil
			fallthrough
		case err != nil:
			if failure := flush(); failure != nil {
				return summary, failure
			}
			return summary, errors.Join(err, to.Finish(ctx))
		case options.APIDs != nil && !options.APIDs.Has(packed.APIDOf(packet)):
			summary.Unselected++
			continue
		case !options.Telecommands && packed.TypeOf(packet) == packed.Telecommand:
			summary.HeldBack++
			continue
		}
		var early time.Duration
		if options.Rate > 0 {
			early = time.Duration(float64(summary.Packets)/options.Rate*float64(time.Second)) - time.Since(began)
		}
		if early > 0 || len(batch)+len(packet) > wire.BatchBytes {
			if err := errors.Join(flush(), timing.Sleep(ctx, early)); err != nil {
				return summary, err
			}
		}
		batch = append(batch, packet...)
		summary.Packets++
		summary.Bytes += uint64(len(packet))
	}
}
