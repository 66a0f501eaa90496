package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/client"
	"github.com/umbilical-ccsds/umbilical/internal/dial"
	"github.com/umbilical-ccsds/umbilical/internal/settings"
)

func healthVerb(env Environment) *cobra.Command {
	remote, flags, timeout := newRemote(), settings.New(), 3*time.Second
	var wait time.Duration
	flags.Duration(&timeout, "timeout", time.Millisecond, time.Hour, "the `TIME` that a service has to answer")
	flags.Duration(&wait, "wait", 0, time.Hour, "keep trying for this `TIME`")
	return verb{
		use: "health [HOST:PORT...]", summary: "Exit with 0 if the services are serving", most: -1, flags: flags, ambient: remote.settings,
		details: "With no address it checks UMBILICAL_LISTEN, as a container's health check needs.",
		example: "umbilical health 127.0.0.1:7001 --wait 10s",
		run: func(ctx context.Context, addresses []string) error {
			if len(addresses) == 0 {
				addresses = []string{dial.Local(cmp.Or(env.Getenv(settings.Variable("listen")), referenceAddresses[0]))}
			}
			began := time.Now()
			return remote.each(addresses, func(c *client.Client) (err error) {
				client.Retry(ctx, func() bool {
					ctx, cancel := context.WithTimeout(ctx, timeout)
					defer cancel()
					err = c.Healthy(ctx)
					return err == nil || time.Since(began) >= wait
				})
				if err = errors.Join(err, ctx.Err()); err == nil {
					fmt.Fprintf(env.Stdout, "%s: SERVING\n", c.Address)
				}
				return err
			})
		},
	}.command(env)
}
