package cli

import (
	"context"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
)

const (
	recordingHelp = "FILE may be gzipped, - for standard input, or a folder such as --record fills. Several are read as one."
	shownSkips    = 100
)

// recordingFlags are the flags of the verbs that read recordings.
type recordingFlags struct{ recording.Options }

func (f *recordingFlags) declare(set *settings.Set) {
	settings.Choice(set, &f.Framing, "framing", []string{"auto", "sync", "length"}, "the recording's `FRAMING`")
	port.DeclareSync(set, &f.Sync, "sync", "the recording's sync pattern, as `HEX`")
	set.Int(&f.Prefix, "skip-prefix", 0, recording.MaxPrefix, "the recorder put `N` bytes before each packet")
}

// read gives use a reader, with skips reported and progress shown on standard error.
// quiet turns the bar off, for when the results go to the same terminal.
func (f *recordingFlags) read(ctx context.Context, env Environment, paths []string, quiet bool, use func(*recording.Reader) error) error {
	source, err := recording.Open(paths, interruptible(ctx, env.Stdin))
	if err != nil {
		return err
	}
	defer source.Close()
	bar := &progress{env: env, source: source}
	options, skips := f.Options, 0
	options.Skipped = func(skip recording.Skip) {
		if f.Skipped != nil {
			f.Skipped(skip)
		}
		switch skips++; {
		case skips > shownSkips:
		case skip.Tail:
			bar.notef("skipped the last %d bytes, from offset %d: they hold no whole packet", skip.Bytes, skip.Offset)
		default:
			bar.notef("skipped %s at offset %d", phrase.Count(skip.Bytes, "byte"), skip.Offset)
		}
	}
	reader := recording.NewReader(untilDone{ctx, source}, options)
	stop := bar.start(ctx, !quiet && isTerminal(env.Stderr))
	err = use(reader)
	if stop(); skips > shownSkips {
		env.notef("and %d more skips, of %d bytes in all; `umbilical inspect --json` lists more of them", skips-shownSkips, reader.Skipped())
	}
	if reader.Hint() != "" && skips > 0 {
		env.notef("%s", reader.Hint())
	}
	return err
}
