package port

import (
	"context"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
)

// ReopenPause is the least time between attempts to open a port.
const ReopenPause = 200 * time.Millisecond

// Keep opens a port again and again until ctx ends. It gives each connection to
// use, closes it when use returns or ctx ends, and tells failed why an open failed.
func Keep(ctx context.Context, p Port, use func(Conn), failed func(error)) {
	for ctx.Err() == nil {
		began := time.Now()
		conn, err := p.Open(ctx)
		if err == nil {
			stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
			use(conn)
			stop()
			_ = conn.Close()
		} else if ctx.Err() == nil {
			failed(err)
		}
		if _, waitsByItself := p.(*soleClient); !waitsByItself {
			_ = timing.Sleep(ctx, ReopenPause-time.Since(began))
		}
	}
}
