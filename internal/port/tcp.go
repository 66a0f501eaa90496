package port

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/access"
	"github.com/umbilical-ccsds/umbilical/internal/clock"
	"github.com/umbilical-ccsds/umbilical/internal/dial"
	"github.com/umbilical-ccsds/umbilical/internal/logs"
)

const (
	// When a new client comes, the one before it is read until it has been quiet this long, or for handoverLimit.
	handoverQuiet = 250 * time.Millisecond
	handoverLimit = 2 * time.Second
)

var errReplaced = errors.New("a newer client took its place")

func keepAlive(conn net.Conn) {
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.SetKeepAliveConfig(net.KeepAliveConfig{Enable: true, Idle: 5 * time.Second, Interval: 2 * time.Second, Count: 4})
	}
}

// tcpClient calls a server.
type tcpClient string

func (tcpClient) Close() error { return nil }

func (address tcpClient) Open(ctx context.Context) (Conn, error) {
	conn, err := dial.TCP(ctx, string(address))
	if err != nil {
		return nil, fmt.Errorf("%w: start the server there, or use tcp-listen:// if it should call us", err)
	}
	keepAlive(conn)
	return conn, nil
}

// tcpListener serves one client at a time. The newest wins, so that a ground
// system which restarted is not locked out by its own dead connection, and no
// client's telecommands wait in a socket to be executed late.
type tcpListener struct {
	listener net.Listener
	log      *slog.Logger
	clients  chan *tcpGuest
	cancel   context.CancelFunc
	accepter sync.WaitGroup
}

func newTCPListener(address string, log *slog.Logger) (Port, error) {
	listener, err := access.Listen(address, "--port")
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	l := &tcpListener{listener: listener, log: log, clients: make(chan *tcpGuest), cancel: cancel}
	l.accepter.Go(func() { l.accept(ctx) })
	return l, nil
}

func (l *tcpListener) accept(ctx context.Context) {
	var current *tcpGuest
	var refusals logs.Throttle
	for ctx.Err() == nil {
		conn, err := l.listener.Accept()
		if err != nil {
			_ = clock.Sleep(ctx, handoverQuiet) // Perhaps descriptors have run out.
			continue
		}
		keepAlive(conn)
		if current != nil {
			current.dismiss()
		}
		next := &tcpGuest{Conn: conn}
		select {
		case l.clients <- next:
			current = next
			continue
		case <-time.After(2 * handoverLimit):
			refusals.Log(l.log, slog.LevelWarn, "refused a client: the one before it is still being served",
				slog.String("client", conn.RemoteAddr().String()))
		case <-ctx.Done():
		}
		_ = conn.Close()
	}
}

func (l *tcpListener) Open(ctx context.Context) (Conn, error) {
	select {
	case conn := <-l.clients:
		return conn, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (l *tcpListener) Close() error {
	l.cancel()
	defer l.accepter.Wait()
	return l.listener.Close()
}

type tcpGuest struct {
	net.Conn
	leaveBy atomic.Pointer[time.Time]
}

func (g *tcpGuest) dismiss() {
	g.leaveBy.CompareAndSwap(nil, new(time.Now().Add(handoverLimit)))
	_ = g.SetReadDeadline(time.Now().Add(handoverQuiet))
}

func (g *tcpGuest) Read(b []byte) (int, error) {
	if leaveBy := g.leaveBy.Load(); leaveBy != nil {
		_ = g.SetReadDeadline(time.Now().Add(min(handoverQuiet, time.Until(*leaveBy))))
	}
	n, err := g.Conn.Read(b)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = errReplaced
	}
	return n, err
}

// CloseWrite tells a TCP peer that no more is coming, and reports whether it could.
func CloseWrite(conn Conn) bool {
	if guest, ok := conn.(*tcpGuest); ok {
		conn = guest.Conn
	}
	tcp, ok := conn.(*net.TCPConn)
	return ok && tcp.CloseWrite() == nil
}
