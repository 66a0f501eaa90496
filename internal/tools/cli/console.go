package cli

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/tools/console"
)

func consoleVerb(env Environment) *cobra.Command {
	set := settings.New()
	config := console.NewConfig(set)
	var probe healthProbe
	probe.declare(set)
	return verb{
		use: "console [HOST:PORT...]", summary: "Serve a live web page of the services", maxArgs: anyNumber, envFlags: set,
		details: "With no address it shows the reference assembly's six. Each flag is also an environment variable.",
		example: "umbilical console 127.0.0.1:7003 127.0.0.1:7004 --listen 127.0.0.1:7081",
		run: func(ctx context.Context, addresses []string) error {
			if len(addresses) == 0 {
				addresses = referenceAddresses
			}
			stop, err := probe.serve()
			if err != nil {
				return err
			}
			defer stop()
			env, flush := env.detachLog()
			defer flush()
			c, err := config.Open(addresses, env.logger(slog.LevelInfo))
			if err != nil {
				return err
			}
			fmt.Fprintf(env.Stdout, "console  %s\n", c.URL())
			c.Run(ctx)
			return nil
		},
	}.command(env)
}
