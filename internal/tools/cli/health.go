package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
)

// healthChecker is the flags and the work of `health`.
type healthChecker struct {
	env     Environment
	remote  *remote
	timeout time.Duration // of one attempt
	wait    time.Duration // for all the services together
}

func healthVerb(env Environment) *cobra.Command {
	h := &healthChecker{env: env, remote: newRemote(), timeout: 3 * time.Second}
	flags := settings.New()
	flags.Duration(&h.timeout, "timeout", time.Millisecond, time.Hour, "the `TIME` that a service has to answer")
	flags.Duration(&h.wait, "wait", 0, time.Hour, "keep trying for this `TIME`")
	return verb{
		use:      "health [HOST:PORT...]",
		summary:  "Exit with 0 if the services are serving",
		details:  "With no address it checks UMBILICAL_LISTEN, as a container's health check needs.",
		example:  "umbilical health 127.0.0.1:7001 --wait 10s",
		maxArgs:  anyNumber,
		flags:    flags,
		envFlags: h.remote.settings,
		run:      h.run,
	}.command(env)
}

func (h *healthChecker) run(ctx context.Context, addresses []string) error {
	if len(addresses) == 0 {
		listen := cmp.Or(h.env.Getenv(settings.Variable("listen")), referenceAddresses[0])
		addresses = []string{socket.Local(listen)}
		h.remote.OwnService = true
	}
	giveUp := time.Now().Add(h.wait)
	return h.remote.each(addresses, func(c *client.Client) error {
		if err := h.awaitServing(ctx, c, giveUp); err != nil {
			return err
		}
		fmt.Fprintf(h.env.Stdout, "%s: SERVING\n", c.Address)
		return nil
	})
}

// awaitServing asks at least once, and again until it is time to give up.
func (h *healthChecker) awaitServing(ctx context.Context, c *client.Client, giveUp time.Time) error {
	var err error
	client.Retry(ctx, func() (done bool) {
		attempt, cancel := context.WithTimeout(ctx, h.timeout)
		defer cancel()
		err = c.Healthy(attempt)
		return err == nil || !time.Now().Before(giveUp)
	})
	return errors.Join(err, ctx.Err())
}
