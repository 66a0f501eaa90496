package port

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os/signal"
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

func (s *stdio) Open(context.Context) (Line, error) {
	if s.opened {
		return nil, errors.New("standard output has closed, and cannot be opened again: restart the service")
	}
	s.opened = true
	reader, writer := io.Pipe()
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		// The pipe stays open at the end of the input, since packets can still be written.
		_, err := io.Copy(writer, struct{ io.Reader }{s.in})
		if ctx.Err() == nil {
			s.log.Info("standard input ended", "error", err)
		}
	}()
	return stdioConn{ReadCloser: reader, backgroundWriter: newBackgroundWriter(s.out), out: s.out, cancel: cancel}, nil
}

type stdioConn struct {
	opaque
	io.ReadCloser
	*backgroundWriter
	out    io.Writer
	cancel context.CancelFunc
}

func (c stdioConn) Close() error {
	c.cancel()
	c.abandon()
	return c.ReadCloser.Close()
}

// Output counts what lies in a pipe as still ours, so that telecommands do not pile up there.
func (c stdioConn) Output() (Output, error) {
	output := c.unwritten()
	unread := unreadInPipe(c.out)
	output.Unsent += unread
	output.Unconfirmed += unread
	return output, nil
}
