package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/services"
)

func serveVerb(env Environment) *cobra.Command {
	serve := group("serve", "Run one service", "umbilical serve downsampler --filter 11:10")
	for _, component := range services.All() {
		spec := host.NewSpec(component)
		serve.AddCommand(verb{
			use:      component.Name,
			summary:  component.Summary,
			details:  "Each flag is also an environment variable: --id-base is UMBILICAL_ID_BASE.",
			example:  "umbilical serve " + component.Name + " " + component.Example,
			envFlags: spec.Settings,
			run:      func(ctx context.Context, _ []string) error { return serveOne(ctx, spec, env) },
		}.command(env))
	}
	return serve
}

func serveOne(ctx context.Context, spec *host.Spec, env Environment) error {
	if err := spec.Prepare(); err != nil {
		return err
	}
	listener, err := socket.Listen(spec.Listen, "--listen")
	if err != nil {
		return err
	}
	env, flush := env.detachLog()
	defer flush()
	h, err := host.Start(spec, listener, env.process())
	if err != nil {
		return err
	}
	<-ctx.Done()
	host.Stop(h)
	return nil
}
