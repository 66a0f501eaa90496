package port

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os/signal"
	"slices"
	"syscall"
)

// stdio is standard input and output. A blocked call on either cannot be
// interrupted, so each is made by a goroutine that Close abandons to the process's end.
type stdio struct {
	in     io.Reader
	out    io.Writer
	log    *slog.Logger
	opened bool
}

func newStdio(in io.Reader, out io.Writer, log *slog.Logger) *stdio {
	signal.Ignore(syscall.SIGPIPE) // A closed pipe must close the port, not kill the service.
	return &stdio{in: in, out: out, log: log}
}

func (*stdio) Close() error { return nil }

func (s *stdio) Open(context.Context) (Conn, error) {
	if s.opened {
		return nil, errors.New("standard output has closed, and cannot be opened again: restart the service")
	}
	s.opened = true
	reader, writer := io.Pipe()
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		// The pipe stays open at the end of the input, since packets can still be written.
		if _, err := io.Copy(writer, struct{ io.Reader }{s.in}); ctx.Err() == nil {
			s.log.Info("standard input ended", "error", err)
		}
	}()
	return stdioConn{reader, s.out, ctx.Done(), cancel}, nil
}

type stdioConn struct {
	*io.PipeReader
	out    io.Writer
	closed <-chan struct{}
	cancel context.CancelFunc
}

func (c stdioConn) Close() error {
	c.cancel()
	return c.PipeReader.Close()
}

func (c stdioConn) Write(b []byte) (int, error) {
	type result struct {
		n   int
		err error
	}
	done, own := make(chan result, 1), slices.Clone(b)
	go func() {
		n, err := c.out.Write(own)
		done <- result{n, err}
	}()
	select {
	case r := <-done:
		return r.n, r.err
	case <-c.closed:
		return 0, io.ErrClosedPipe
	}
}
