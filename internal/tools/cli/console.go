package cli

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/tools/console"
)

// consoleServer is the flags and the work of `console`.
type consoleServer struct {
	env    Environment
	config *console.Config
	probe  healthProbe
}

func consoleVerb(env Environment) *cobra.Command {
	flags := settings.New()
	s := &consoleServer{env: env, config: console.NewConfig(flags)}
	s.probe.declare(flags)
	return verb{
		use:      "console [HOST:PORT...]",
		summary:  "Serve a live web page of the services",
		details:  "With no address it shows the reference assembly. Each flag is also an environment variable.",
		example:  "umbilical console 127.0.0.1:7003 127.0.0.1:7004 --listen 127.0.0.1:7081",
		maxArgs:  anyNumber,
		envFlags: flags,
		run:      s.run,
	}.command(env)
}

func (s *consoleServer) run(ctx context.Context, addresses []string) error {
	if len(addresses) == 0 {
		addresses = referenceServices(ctx)
	}
	stopProbe, err := s.probe.serve()
	if err != nil {
		return err
	}
	defer stopProbe()
	env, flush := s.env.detachLog()
	defer flush()
	c, err := s.config.Open(addresses, env.logger(slog.LevelInfo))
	if err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "console  %s\n", c.URL())
	c.Run(ctx)
	return nil
}
