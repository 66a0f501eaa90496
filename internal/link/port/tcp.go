package port

import (
	"context"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

// longAgo is a deadline that releases a blocked call at once.
var longAgo = time.Unix(1, 0)

// tcpClient calls a server.
type tcpClient string

func (tcpClient) Close() error { return nil }

func (address tcpClient) Open(ctx context.Context) (Line, error) {
	conn, err := socket.Dial(ctx, string(address))
	if err != nil {
		return nil, fmt.Errorf("%w: start the server there, or use tcp-listen:// if it should call us", err)
	}
	return newTCPLine(conn.(*net.TCPConn)), nil
}

// tcpListener gives one more client at each Open.
type tcpListener struct{ *net.TCPListener }

func newTCPListener(address string) (Port, error) {
	listener, err := socket.Listen(address, "--port")
	if err != nil {
		return nil, err
	}
	return tcpListener{listener.(*net.TCPListener)}, nil
}

func (l tcpListener) Open(ctx context.Context) (Line, error) {
	stop := context.AfterFunc(ctx, func() { _ = l.SetDeadline(longAgo) })
	defer stop()
	conn, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return newTCPLine(conn), nil
}

// tcpLine is one TCP connection.
type tcpLine struct {
	*net.TCPConn
	reading sync.Mutex // held while the socket is read

	rescuing sync.Mutex
	reset    atomic.Bool
	rescued  []byte // input that was unread at the reset
}

func newTCPLine(conn *net.TCPConn) *tcpLine {
	_ = conn.SetKeepAliveConfig(
		net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 2 * time.Second, Count: 4},
	)
	limitUnsent(conn)
	return &tcpLine{TCPConn: conn}
}

func (l *tcpLine) Peer() string            { return l.RemoteAddr().String() }
func (*tcpLine) Stale() []byte             { return nil }
func (l *tcpLine) Output() (Output, error) { return socketOutput(l.TCPConn) }
func (l *tcpLine) Input() Input            { return socketInput(l.TCPConn) }

func (l *tcpLine) WriteBy(b []byte, limit time.Time) (int, error) {
	return writeBy(l.TCPConn, b, limit)
}

func (l *tcpLine) DiscardOnExit(discard bool) {
	linger := -1 // the system's habit of sending what is left
	if discard {
		linger = 0
	}
	_ = l.SetLinger(linger)
}

func (l *tcpLine) Read(b []byte) (int, error) {
	l.reading.Lock()
	n, err := l.TCPConn.Read(b)
	l.reading.Unlock()
	if err == nil || !l.reset.Load() {
		return n, err
	}
	return l.readRescued(b)
}

// Discard first moves the unread input to memory, since the peer has been told that it arrived.
func (l *tcpLine) Discard() bool {
	l.rescuing.Lock()
	defer l.rescuing.Unlock()
	if l.reset.Swap(true) {
		return true
	}
	_ = l.SetReadDeadline(longAgo)
	l.reading.Lock()
	defer l.reading.Unlock()
	_ = l.SetReadDeadline(time.Now().Add(time.Second))
	l.rescued, _ = io.ReadAll(io.LimitReader(l.TCPConn, int64(l.Input().Unread)))
	l.DiscardOnExit(true)
	_ = l.Close()
	return true
}

func (l *tcpLine) readRescued(b []byte) (int, error) {
	l.rescuing.Lock()
	defer l.rescuing.Unlock()
	if len(l.rescued) == 0 {
		return 0, ErrReset
	}
	n := copy(b, l.rescued)
	l.rescued = l.rescued[n:]
	return n, nil
}

// CloseWrite tells a TCP peer that no more is coming, and reports whether it could.
func CloseWrite(conn Conn) bool {
	tcp, ok := conn.(interface{ CloseWrite() error })
	return ok && tcp.CloseWrite() == nil
}
