package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/frameflags"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
)

const recordingHelp = "FILE may be gzipped, - for standard input, or a folder such as --record fills. " +
	"Several are read as one."

// shownSkips is how many skips are reported one by one.
const shownSkips = 100

var errNoPackets = errors.New("no packets were found: " +
	"check that this is a recording of space packets, or try --framing, --sync or --skip-prefix")

// recordingFlags are the flags of the verbs that read recordings.
type recordingFlags struct {
	frames frameflags.Flags
	// Skipped, unless it is nil, hears of each skip.
	Skipped func(recording.Skip)
	// hideProgress turns the bar off, for when the results go to the same terminal.
	hideProgress bool
}

func (f *recordingFlags) declare(set *settings.Set) {
	f.frames = frameflags.ForRecording()
	f.frames.Declare(set)
}

// read gives use a reader, with skips reported and progress shown on standard error.
func (f *recordingFlags) read(
	ctx context.Context, env Environment, paths []string, use func(*recording.Reader) error,
) error {
	format, err := f.frames.Format()
	if err != nil {
		return err
	}
	source, err := recording.Open(paths, interruptible(ctx, env.Stdin))
	if err != nil {
		return err
	}
	defer source.Close()

	bar := &progress{env: env, source: source}
	skips := 0
	options := recording.Options{Format: format}
	options.Skipped = func(skip recording.Skip) {
		skip.Offset = source.OffsetInFiles(skip.Offset)
		if f.Skipped != nil {
			f.Skipped(skip)
		}
		skips++
		if skips <= shownSkips {
			bar.notef("%s", describeSkip(skip))
		}
	}
	reader := recording.NewReader(untilDone{ctx, source}, options)

	stopBar := bar.start(ctx, !f.hideProgress && isTerminal(env.Stderr))
	err = use(reader)
	stopBar()

	if skips > shownSkips {
		env.notef("and %d more skips, of %d bytes in all; `umbilical inspect --json` lists more of them",
			skips-shownSkips, reader.Skipped())
	}
	if hint := reader.Hint(); hint != "" {
		env.notef("%s", hint)
	}
	return err
}

func describeSkip(skip recording.Skip) string {
	if skip.Tail {
		return fmt.Sprintf("skipped the last %d bytes, from offset %d: they hold no whole packet",
			skip.Bytes, skip.Offset)
	}
	return fmt.Sprintf("skipped %s at offset %d", phrase.Count(skip.Bytes, "byte"), skip.Offset)
}
