package cli

import (
	"context"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
)

const progressAfter = 500 * time.Millisecond

func isTerminal[Stream any](stream Stream) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progress is a bar that appears once the work has proved long.
type progress struct {
	env    Environment
	source *recording.Source
	mu     sync.Mutex
	bar    *progressbar.ProgressBar
}

func (p *progress) start(ctx context.Context, shown bool) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var drawing sync.WaitGroup
	drawing.Go(func() {
		if shown && timing.Sleep(ctx, progressAfter) == nil {
			timing.Every(ctx, 100*time.Millisecond, p.draw)
		}
	})
	return func() {
		cancel()
		drawing.Wait()
		p.clear()
	}
}

func (p *progress) draw(time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	read, size := p.source.Progress()
	if p.bar == nil {
		p.bar = progressbar.NewOptions64(size, progressbar.OptionSetWriter(p.env.Stderr), progressbar.OptionShowBytes(true),
			progressbar.OptionShowCount(), progressbar.OptionSetWidth(30), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = p.bar.Set64(read)
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) notef(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	p.env.notef(format, args...)
}
