package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
)

func upVerb(env Environment) *cobra.Command {
	b := newBench()
	flags := settings.New()
	b.declareOverrides(flags)
	b.declareConsole(flags)
	return verb{
		use:     "up ASSEMBLY.yaml",
		summary: "Run the services of an assembly in one process",
		example: "umbilical up examples/bench/assembly.yaml --set board.port=/dev/ttyUSB0",
		minArgs: 1,
		maxArgs: 1,
		flags:   flags,
		run:     func(ctx context.Context, args []string) error { return bringUp(ctx, b, args[0], env) },
	}.command(env)
}

func bringUp(ctx context.Context, b *bench, path string, env Environment) error {
	loaded, err := b.load(path)
	if err != nil {
		return err
	}
	for _, notice := range loaded.Notices {
		env.notef("%s", notice)
	}
	env, flush := env.detachLog()
	defer flush()
	// The addresses go to standard error, since standard output may be a bridge's port.
	return b.run(ctx, loaded, env.process(), env.Stderr, func([]*host.Host) { <-ctx.Done() })
}
