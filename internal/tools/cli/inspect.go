package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/tools/inspect"
)

var errNoPackets = errors.New("no packets were found: check that this is a recording of space packets, or try --framing, --sync or --skip-prefix")

func inspectVerb(env Environment) *cobra.Command {
	var inJSON bool
	var input recordingFlags
	flags := settings.New()
	flags.Bool(&inJSON, "json", "print one JSON object")
	input.declare(flags)
	return verb{
		use: "inspect FILE...", summary: "Show what a recording holds, by APID", details: recordingHelp, least: 1, most: -1, flags: flags,
		example: "umbilical inspect pass.bin",
		run: func(ctx context.Context, paths []string) error {
			var report inspect.Report
			input.Skipped = report.AddSkip
			err := input.read(ctx, env, paths, false, report.Read)
			switch {
			case err != nil && (report.Packets == 0 || ctx.Err() != nil):
				return err
			case report.Packets == 0 && report.SkippedBytes > 0:
				err = errNoPackets
			}
			if inJSON {
				return errors.Join(err, writeJSON(env.Stdout, report))
			}
			return errors.Join(err, report.WriteTable(env.Stdout))
		},
	}.command(env)
}
