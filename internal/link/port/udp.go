package port

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"sync/atomic"
	"time"
)

const (
	// MaxDatagram is the room that a Read needs for any datagram.
	MaxDatagram = 64 << 10
	udpBuffer   = 4 << 20 // asked of the kernel, which may give less
)

// udp is one unconnected socket. It sends to the address's peer, or without one to whoever sent last.
type udp struct {
	address Address
	socket  *net.UDPConn
}

func newUDP(address Address) (Port, error) {
	local := address.Local
	if local == "" {
		local = ":0"
	}
	socket, err := listenUDP(local, address.Interface)
	if err != nil {
		return nil, err
	}
	u := &udp{address, socket}
	_ = u.socket.SetReadBuffer(udpBuffer)
	return u, nil
}

func (u *udp) Close() error { return u.socket.Close() }

func (u *udp) Open(ctx context.Context) (Line, error) {
	conn := &udpConn{udp: u}
	_ = u.socket.SetDeadline(time.Time{})
	if u.address.Peer != "" {
		peer, err := net.ResolveUDPAddr("udp", u.address.Peer)
		if err != nil {
			return nil, fmt.Errorf("%w: check the host's name", err)
		}
		conn.peer.Store(peer)
		return conn, nil
	}
	// Until somebody has sent, there is nowhere to write to, so the port counts as closed.
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	defer stop()
	first := make([]byte, MaxDatagram)
	n, err := conn.Read(first)
	conn.first = first[:n]
	return conn, err
}

type udpConn struct {
	opaque
	*udp
	peer   atomic.Pointer[net.UDPAddr]
	first  []byte
	closed atomic.Bool
}

// Close releases Read and Write, and keeps the socket for the next Open.
func (c *udpConn) Close() error {
	if c.closed.Swap(true) {
		return nil
	}
	return c.socket.SetDeadline(longAgo)
}

func (c *udpConn) Read(b []byte) (int, error) {
	if first := c.first; first != nil {
		c.first = nil
		return copy(b, first), nil
	}
	for {
		n, sender, err := c.socket.ReadFromUDP(b)
		switch {
		case err != nil:
			return 0, err
		case c.address.Peer == "":
			c.peer.Store(sender)
		case c.address.Local == "" && !sender.IP.Equal(c.peer.Load().IP):
			continue // Nobody was invited to this socket but the peer.
		}
		return n, nil
	}
}

// WriteBy need not wait, since a socket takes a datagram at once or never.
func (c *udpConn) WriteBy(b []byte, limit time.Time) (int, error) {
	if time.Now().After(limit) {
		return 0, nil
	}
	return c.Write(b)
}

func (*udpConn) Output() (Output, error) { return Output{}, nil }

func (c *udpConn) Write(b []byte) (int, error) {
	n, err := c.socket.WriteToUDP(b, c.peer.Load())
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) && !errors.Is(err, net.ErrClosed) {
		err = fmt.Errorf("%w: %w", ErrUnsendable, err)
	}
	return n, err
}
