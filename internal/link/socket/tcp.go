package socket

import (
	"context"
	"fmt"
	"net"
	"time"
)

const (
	// DialTimeout bounds one call of Dial.
	DialTimeout = 5 * time.Second
	// overlap is how long an attempt runs alone before another starts.
	overlap = 500 * time.Millisecond
)

// Listen binds a TCP address. setting names the flag that would change it.
func Listen(address, setting string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: stop what uses that address, or choose another with %s", err, setting)
	}
	return listener, nil
}

// Dial connects to an address. While no attempt has ended it starts another
// twice a second, so that one which hangs on a stale name or address does not
// hide the peer's return, and a slow network still gets the whole timeout.
func Dial(ctx context.Context, address string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, DialTimeout)
	defer cancel()
	type result struct {
		conn net.Conn
		err  error
	}
	results, attempts := make(chan result), 0
	again := time.NewTicker(overlap)
	defer again.Stop()
	for {
		attempts++
		go func() {
			// Attempts that shared a resolver would also share one lookup, and hang with it.
			conn, err := (&net.Dialer{Resolver: new(net.Resolver)}).DialContext(ctx, "tcp", address)
			results <- result{conn, err}
		}()
		select {
		case <-again.C:
		case first := <-results:
			cancel()
			for range attempts - 1 {
				if late := <-results; late.err == nil {
					_ = late.conn.Close()
				}
			}
			return first.conn, first.err
		}
	}
}
