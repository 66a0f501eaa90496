package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/tools/export"
)

func extractVerb(env Environment) *cobra.Command {
	var source definitions.Options
	var input recordingFlags
	options, flags := export.Options{Stdout: env.Stdout}, settings.New()
	source.Declare(flags)
	settings.Choice(flags, &options.Format, "format", export.Formats, "the output's `FORMAT`")
	flags.Path(&options.Folder, "out", "write a file for each APID into this `FOLDER`; without it, JSON Lines go to standard output")
	flags.Bool(&options.Raw, "raw", "leave out calibration and enumeration labels")
	input.declare(flags)
	return verb{
		use: "extract FILE... --definitions PATH", summary: "Decode a recording into JSON Lines, CSV or Parquet", details: recordingHelp,
		example: "umbilical extract pass.bin --definitions mission.xml --time cds --format parquet --out values",
		least:   1, most: -1, flags: flags,
		run: func(ctx context.Context, paths []string) error {
			if options.Format != export.JSONLines && options.Folder == "" {
				return errors.New("this format has a file for each APID: give --out FOLDER")
			}
			loaded, err := source.Load(func(notice string) { env.notef("%s", notice) })
			if err != nil {
				return err
			}
			var summary *export.Summary
			var skipped int64
			err = input.read(ctx, env, paths, options.Folder == "" && isTerminal(env.Stdout), func(reader *recording.Reader) (err error) {
				summary, err = export.Run(reader, loaded, options)
				skipped = reader.Skipped()
				return err
			})
			if err != nil {
				return err
			}
			for _, line := range summary.Lines() {
				env.notef("%s", line)
			}
			if summary.Packets == 0 && skipped > 0 {
				return errNoPackets
			}
			return nil
		},
	}.command(env)
}
