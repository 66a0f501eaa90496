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
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// hangUpPatience is how long a TCP peer has to read the rest and hang up.
const hangUpPatience = 5 * time.Second

type outPort struct {
	config  *port.Config
	format  framing.Format
	conn    port.Conn
	drained chan struct{}
	unhook  func() bool
	frames  []byte
}

// ToPort returns a destination that writes frames to a port. A listener first waits for its client.
func ToPort(ctx context.Context, p port.Port, config *port.Config) (Destination, error) {
	conn, err := p.Open(ctx)
	if err != nil {
		return nil, err
	}
	o := &outPort{config: config, format: config.Format(packed.MaxDataSize), conn: conn, drained: make(chan struct{})}
	o.unhook = context.AfterFunc(ctx, func() { _ = conn.Close() })
	// What the far end sends is read and ignored: left unread it could stall that end, or reset a TCP connection.
	go func() {
		defer close(o.drained)
		_, _ = io.Copy(io.Discard, struct{ io.Reader }{conn})
	}()
	return o, nil
}

func (o *outPort) Send(ctx context.Context, packets []byte) error {
	singly := o.config.Pause > 0 || o.config.Address.Kind.Datagrams()
	for packet := range component.SpacePacket.Split(packets) {
		if o.frames = o.format.Append(o.frames, packet); singly {
			if err := o.write(ctx); err != nil {
				return err
			}
		}
	}
	return o.write(ctx)
}

func (o *outPort) write(ctx context.Context) error {
	if len(o.frames) == 0 {
		return nil
	}
	_, err := o.conn.Write(o.frames)
	if o.frames = o.frames[:0]; err != nil && ctx.Err() == nil {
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
	o.unhook()
	_ = o.conn.Close()
	<-o.drained
}
