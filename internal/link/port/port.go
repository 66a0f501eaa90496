// Package port is the operating system's side of a link: a serial device,
// standard input and output, TCP or UDP, behind one small interface.
// Start with Config, which makes a Port, and with Line, which is an open one.
package port

import (
	"context"
	"errors"
	"io"
)

// Port is something that can be opened again and again.
type Port interface {
	// Open returns the next connection. A listener waits for a peer until ctx ends; the others fail promptly.
	Open(ctx context.Context) (Line, error)
	// Close frees what the port holds between connections.
	Close() error
}

// Conn is an open port. One goroutine may read while another writes. Close may
// be called at any time and more than once, and releases both. Write writes
// everything or fails. Any error but ErrUnsendable ends the connection.
type Conn = io.ReadWriteCloser

// ErrUnsendable means that one datagram could not be sent, and that the port is still good.
var ErrUnsendable = errors.New("the datagram could not be sent")

// Kind is a kind of port.
type Kind uint8

// The kinds.
const (
	Device Kind = iota
	Stdio
	TCP
	TCPListen
	UDP
	UDPListen
)

// Pausable reports whether the far end waits, and loses nothing, while we do not read.
func (k Kind) Pausable() bool { return k == Stdio || k == TCP || k == TCPListen }

// Datagrams reports whether each Read and each Write is one whole message.
func (k Kind) Datagrams() bool { return k == UDP || k == UDPListen }

// Listens reports whether Open waits for a peer.
func (k Kind) Listens() bool { return k == TCPListen || k == UDPListen }
