package port

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
)

const (
	// When a new client comes, the one before it is read until it has been quiet this long, or for handoverLimit.
	handoverQuiet = 250 * time.Millisecond
	handoverLimit = 2 * time.Second
)

var errReplaced = errors.New("a newer client took its place")

// soleClient is a TCP listener that serves one client at a time. The newest wins,
// so that a caller which restarted is not locked out by its own dead connection.
type soleClient struct {
	listener Port
	log      *slog.Logger
	clients  chan *tcpGuest
	cancel   context.CancelFunc
	accepter sync.WaitGroup
}

func newestWins(listener Port, log *slog.Logger) Port {
	ctx, cancel := context.WithCancel(context.Background())
	l := &soleClient{listener: listener, log: log, clients: make(chan *tcpGuest), cancel: cancel}
	l.accepter.Go(func() { l.accept(ctx) })
	return l
}

func (l *soleClient) accept(ctx context.Context) {
	var current *tcpGuest
	var refusals loglimit.Throttle
	for ctx.Err() == nil {
		line, err := l.listener.Open(ctx)
		if err != nil {
			_ = timing.Sleep(ctx, ReopenPause) // Perhaps descriptors have run out.
			continue
		}
		if current != nil {
			current.dismiss()
		}
		next := &tcpGuest{tcpLine: line.(*tcpLine)}
		select {
		case l.clients <- next:
			current = next
			continue
		case <-time.After(2 * handoverLimit):
			refusals.Log(
				l.log,
				slog.LevelWarn,
				"refused a client: the one before it is still being served",
				slog.String("client", line.Peer()),
			)
		case <-ctx.Done():
		}
		_ = line.Close()
	}
}

func (l *soleClient) Open(ctx context.Context) (Line, error) {
	select {
	case guest := <-l.clients:
		return guest, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (l *soleClient) Close() error {
	l.cancel()
	defer l.accepter.Wait()
	return l.listener.Close()
}

// tcpGuest is a client that can be dismissed.
type tcpGuest struct {
	*tcpLine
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
	n, err := g.tcpLine.Read(b)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = errReplaced
	}
	return n, err
}
