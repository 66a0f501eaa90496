package serialbridge

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/umbilical-ccsds/umbilical/internal/clock"
	"github.com/umbilical-ccsds/umbilical/internal/core"
	"github.com/umbilical-ccsds/umbilical/internal/host"
	"github.com/umbilical-ccsds/umbilical/internal/logs"
	"github.com/umbilical-ccsds/umbilical/internal/port"
	"github.com/umbilical-ccsds/umbilical/internal/recording"
	"github.com/umbilical-ccsds/umbilical/internal/wire"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// writeBytes is about how much goes to the port in one write.
const writeBytes = 16 << 10

// link joins the core to the port. One goroutine reads and one writes, and neither waits for the other.
type link struct {
	host     *host.Host
	config   *port.Config
	core     *bridge
	outbox   outbox
	recorder *recording.Recorder // nil without --record
	window   *wire.Window        // nil if the port cannot be paused

	tried     func()        // called after each attempt to open
	reads     atomic.Uint64 // odd while the reader waits for bytes
	opens     atomic.Uint64
	sentBytes atomic.Uint64
	failure   atomic.Pointer[string] // why the port is closed

	portLog, dropLog, refusalLog logs.Throttle
}

// send is the space_packet invokee.
func (l *link) send(ctx context.Context, in *host.Input) error {
	for in.More() {
		o := outgoing{packet: in.Peek()}
		if packed.TypeOf(o.packet) == packed.Telecommand {
			o.deadline = l.host.DeadlineOf(in)
		}
		if !l.core.sendable(o.packet) {
			if err := l.refuse(ctx, in); err != nil {
				return err
			}
			continue
		}
		switch queued, err := l.outbox.push(ctx, in, o); {
		case err != nil:
			return err
		case queued:
			in.Next()
		default:
			in.Expire()
		}
	}
	return nil
}

func (l *link) refuse(ctx context.Context, in *host.Input) error {
	packet := in.Next()
	if size := len(packet) - packed.PrimaryHeaderSize; size > l.core.format.MaxData {
		l.tooLong("send", size)
	}
	l.outbox.refuse()
	l.host.Turn(in, func() { l.core.sendFailed(packet) })
	return in.Admit(ctx)
}

func (l *link) tooLong(verb string, size int) {
	l.refusalLog.Log(l.host.Log, slog.LevelWarn, fmt.Sprintf("refused to %s a packet of %d data bytes: if it is real, raise --max-data-bytes from %d",
		verb, size, l.core.format.MaxData))
}

func (l *link) lost(o outgoing, fate pb.Fate) {
	if o.deadline.IsZero() {
		l.dropLog.Log(l.host.Log, slog.LevelWarn, "dropped a packet that could not be written: the port is closed and the queue full, or the service is stopping")
		return
	}
	l.host.Report(wire.Ending{Connector: core.SpacePacket, Fate: fate, Records: o.packet, Peer: wire.Peer{Name: l.config.Address.Text}})
}

func (l *link) run(ctx context.Context, p port.Port) {
	defer p.Close()
	port.Keep(ctx, p, func(conn port.Conn) { l.use(ctx, conn) }, func(err error) {
		if text, last := err.Error(), l.failure.Load(); last == nil || *last != text {
			l.failure.Store(&text)
			l.portLog.Log(l.host.Log, slog.LevelWarn, "cannot open the port, and will keep trying", slog.Any("cause", err))
		}
		l.tried()
	})
	l.outbox.closed(nil, true)
}

// use serves one connection until it ends.
func (l *link) use(ctx context.Context, conn port.Conn) {
	l.opens.Add(1)
	l.failure.Store(nil)
	l.outbox.opened()
	l.portLog.Log(l.host.Log, slog.LevelInfo, "the port is open", slog.String("port", l.config.Address.Text))
	l.tried()

	writing, stopWriting := context.WithCancel(ctx)
	var writer sync.WaitGroup
	writer.Go(func() {
		l.outbox.closed(l.write(writing, conn), ctx.Err() != nil)
		if !l.config.Address.Kind.Pausable() {
			_ = conn.Close() // A stream may still hold input, and its reader will find the end itself.
		}
	})
	err := l.read(ctx, conn)
	_ = conn.Close()
	stopWriting()
	writer.Wait()
	l.host.Turn(l.input(), l.core.Flush)
	if ctx.Err() == nil {
		if errors.Is(err, io.EOF) {
			err = errors.New("the far end hung up")
		}
		l.failure.Store(new(err.Error()))
		l.portLog.Log(l.host.Log, slog.LevelWarn, "the port closed", slog.Any("cause", err))
	}
}

func (l *link) input() *host.Input { return &host.Input{Window: l.window} }

func (l *link) read(ctx context.Context, conn port.Conn) error {
	buffer, in, intake := make([]byte, port.MaxDatagram), l.input(), l.host.Intake()
	for intake.Err() == nil && (l.window == nil || l.window.Wait(intake) == nil) {
		l.reads.Add(1)
		n, err := conn.Read(buffer)
		l.reads.Add(1)
		if n > 0 {
			l.receive(in, buffer[:n])
		}
		if err != nil {
			return err
		}
	}
	<-ctx.Done() // The service is stopping, and the writer has until then.
	return ctx.Err()
}

func (l *link) receive(in *host.Input, b []byte) {
	var unfinished, oversize int
	l.host.Turn(in, func() {
		l.core.Feed(b)
		if l.config.Address.Kind.Datagrams() && l.config.Framing == port.LengthFraming {
			l.core.Flush() // A datagram holds whole packets.
		}
		unfinished, oversize, l.core.oversize = l.core.Held(), l.core.oversize, 0
	})
	if oversize > 0 {
		l.tooLong("receive", oversize)
	}
	if l.recorder != nil {
		l.recorder.Add(b, unfinished)
	}
}

// write returns, when the connection or ctx ends, the packets that it took and did not write.
func (l *link) write(ctx context.Context, conn port.Conn) (batch []outgoing) {
	size := writeBytes
	if l.config.Pause > 0 || l.config.Address.Kind.Datagrams() {
		size = 0
	}
	var frames []byte
	for {
		var err error
		if batch, err = l.outbox.take(ctx, batch[:0], size); err != nil {
			return nil
		}
		frames = frames[:0]
		for _, o := range batch {
			frames = l.core.format.Append(frames, o.packet)
		}
		n, err := conn.Write(frames)
		l.sentBytes.Add(uint64(max(n, 0)))
		switch {
		case err == nil:
			l.outbox.written(batch)
		case errors.Is(err, port.ErrUnsendable):
			l.refusalLog.Log(l.host.Log, slog.LevelWarn, "dropped a packet", slog.Any("cause", err))
			l.outbox.failed(batch[0], pb.Fate_FATE_DROPPED)
		default:
			return l.unwritten(batch, n)
		}
		_ = clock.Sleep(ctx, l.config.Pause)
	}
}

// unwritten settles a batch of which n bytes went out, and returns what may go again.
func (l *link) unwritten(batch []outgoing, n int) []outgoing {
	whole := 0
	for ; whole < len(batch) && n >= len(l.core.format.Sync)+len(batch[whole].packet); whole++ {
		n -= len(l.core.format.Sync) + len(batch[whole].packet)
	}
	l.outbox.written(batch[:whole])
	if batch = batch[whole:]; n > 0 && !batch[0].deadline.IsZero() {
		l.outbox.failed(batch[0], pb.Fate_FATE_UNKNOWN)
		return batch[1:]
	}
	return batch
}
