package replay

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
)

// hangUpPatience is how long a TCP peer has to read the rest and hang up.
const hangUpPatience = 5 * time.Second

// outPort is a destination that writes frames to one connection of a port.
type outPort struct {
	config      *port.Config
	format      framing.Format
	conn        port.Conn
	drained     chan struct{} // closed when the far end can be read no more
	stopClosing func() bool   // keeps the end of the context from closing conn
	frames      []byte        // not yet written
}

// ToPort returns a destination that writes frames to a port. A listener first waits for its client.
func ToPort(ctx context.Context, p port.Port, config *port.Config, format framing.Format) (Destination, error) {
	conn, err := p.Open(ctx)
	if err != nil {
		return nil, err
	}
	o := &outPort{
		config:      config,
		format:      format,
		conn:        conn,
		drained:     make(chan struct{}),
		stopClosing: context.AfterFunc(ctx, func() { _ = conn.Close() }),
	}
	// What the far end sends is read and ignored: left unread it could stall that end, or reset a TCP connection.
	go func() {
		defer close(o.drained)
		_, _ = io.Copy(io.Discard, struct{ io.Reader }{conn})
	}()
	return o, nil
}

func (o *outPort) Send(ctx context.Context, packets []byte) error {
	oneFrameAWrite := o.config.Pause > 0 || o.config.Address.Kind.Datagrams()
	for packet := range component.SpacePacket.Split(packets) {
		o.frames = o.format.Append(o.frames, packet)
		if oneFrameAWrite {
			if err := o.write(ctx); err != nil {
				return err
			}
		}
	}
	return o.write(ctx)
}

// write sends the frames that wait, and then keeps the pause. A write that fails because ctx ended gives its error.
func (o *outPort) write(ctx context.Context) error {
	if len(o.frames) == 0 {
		return nil
	}
	_, err := o.conn.Write(o.frames)
	o.frames = o.frames[:0]
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("%s closed before the replay ended: %w", o.config.Address.Text, err)
	}
	return timing.Sleep(ctx, o.config.Pause)
}

func (o *outPort) Finish(context.Context) error {
	if port.CloseWrite(o.conn) {
		select {
		case <-o.drained:
		case <-time.After(hangUpPatience):
		}
	}
	return nil
}

func (o *outPort) Close() {
	o.stopClosing()
	_ = o.conn.Close()
	<-o.drained
}
