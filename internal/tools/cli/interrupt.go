package cli

import (
	"context"
	"io"
	"sync"
)

// untilDone is a reader that fails once its context has ended.
type untilDone struct {
	ctx context.Context
	io.Reader
}

func (r untilDone) Read(b []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(b)
}

// interruptible returns a reader whose Read ends with ctx, though one of standard input cannot be.
// It reads nothing until it is first read.
func interruptible(ctx context.Context, stdin io.Reader) io.Reader {
	reader, writer := io.Pipe()
	startCopying := func() {
		context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
		go func() {
			_, err := io.Copy(writer, struct{ io.Reader }{stdin})
			writer.CloseWithError(err)
		}()
	}
	return lazyReader{Reader: reader, begin: sync.OnceFunc(startCopying)}
}

// lazyReader calls begin before each read.
type lazyReader struct {
	io.Reader
	begin func()
}

func (r lazyReader) Read(b []byte) (int, error) {
	r.begin()
	return r.Reader.Read(b)
}
