// Package dial makes the gRPC connections of wires and of command-line clients.
package dial

import (
	"context"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
)

const (
	// Timeout bounds one attempt to connect.
	Timeout = 5 * time.Second
	// WindowBytes is the HTTP/2 flow-control window, the same at both ends.
	WindowBytes = 1 << 20
	// BufferBytes lets one system call carry several batches.
	BufferBytes = 128 << 10

	overlap     = 500 * time.Millisecond
	maxResponse = 64 << 20 // Describe of the largest definitions
)

// CheckAddress returns an error unless address is HOST:PORT.
func CheckAddress(address string) error {
	_, port, err := net.SplitHostPort(address)
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil || strings.ContainsAny(address, " \t/?") {
		return fmt.Errorf("%q is not an address: write HOST:PORT, such as 127.0.0.1:7001", address)
	}
	return nil
}

// New returns a client for HOST:PORT, in plain text unless the options say otherwise. It connects on first use.
func New(address string, options ...grpc.DialOption) (*grpc.ClientConn, error) {
	if err := CheckAddress(address); err != nil {
		return nil, err
	}
	// gRPC's own resolver caches a name for 30 s or more, which would miss a recreated container.
	return grpc.NewClient("passthrough:///"+address, append([]grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(TCP),
		grpc.WithNoProxy(),
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.5, Jitter: 0.2, MaxDelay: overlap},
			MinConnectTimeout: Timeout,
		}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 4 * time.Second}),
		grpc.WithWriteBufferSize(BufferBytes),
		grpc.WithInitialWindowSize(WindowBytes),
		grpc.WithInitialConnWindowSize(WindowBytes),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxResponse)),
	}, options...)...)
}

// TCP connects to an address. While no attempt has ended it starts another
// twice a second, so that one which hangs on a stale name or address does not
// hide the peer's return, and a slow network still gets the whole timeout.
func TCP(ctx context.Context, address string) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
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

// Local returns how this host calls what listens at an address, which may name every interface.
func Local(address string) string {
	host, port, _ := net.SplitHostPort(address)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return address
}

// Reach is Local for a listener, whose port may have been chosen by the system.
// It keeps the name that was asked for, which is the one that a certificate lists.
func Reach(address string, listener net.Listener) string {
	host, _, _ := net.SplitHostPort(address)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return Local(net.JoinHostPort(host, port))
}
