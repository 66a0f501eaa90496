// Package grpcdial makes the gRPC connections of wires and of command-line clients, over link/socket.
// Start at [New]. [Explain] says in plain words why a call on such a connection failed.
package grpcdial

import (
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

const (
	// WindowBytes is the HTTP/2 flow-control window, the same at both ends.
	WindowBytes = 1 << 20
	// BufferBytes lets one system call carry several batches.
	BufferBytes = 128 << 10

	longestBackoff = 500 * time.Millisecond
	maxResponse    = 64 << 20 // Describe of the largest definitions
)

// New returns a client for HOST:PORT, in plain text unless the options say otherwise. It connects on first use.
func New(address string, options ...grpc.DialOption) (*grpc.ClientConn, error) {
	if err := socket.CheckAddress(address); err != nil {
		return nil, err
	}
	retries := backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.5, Jitter: 0.2, MaxDelay: longestBackoff}
	defaults := []grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(socket.Dial),
		grpc.WithNoProxy(),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: retries, MinConnectTimeout: socket.DialTimeout}),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 4 * time.Second}),
		grpc.WithWriteBufferSize(BufferBytes),
		grpc.WithInitialWindowSize(WindowBytes),
		grpc.WithInitialConnWindowSize(WindowBytes),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxResponse)),
	}
	// gRPC's own resolver caches a name for 30 s or more, which would miss a recreated container.
	return grpc.NewClient("passthrough:///"+address, append(defaults, options...)...)
}
