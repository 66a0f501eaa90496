package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
)

func healthVerb(env Environment) *cobra.Command {
	remote, flags, timeout := newRemote(), settings.New(), 3*time.Second
	var wait time.Duration
	flags.Duration(&timeout, "timeout", time.Millisecond, time.Hour, "the `TIME` that a service has to answer")
	flags.Duration(&wait, "wait", 0, time.Hour, "keep trying for this `TIME`")
	return verb{
		use: "health [HOST:PORT...]", summary: "Exit with 0 if the services are serving", maxArgs: anyNumber, flags: flags, envFlags: remote.settings,
		details: "With no address it checks UMBILICAL_LISTEN, as a container's health check needs.",
		example: "umbilical health 127.0.0.1:7001 --wait 10s",
		run: func(ctx context.Context, addresses []string) error {
			if len(addresses) == 0 {
				remote.OwnService = true
				addresses = []string{socket.Local(cmp.Or(env.Getenv(settings.Variable("listen")), referenceAddresses[0]))}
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

// healthProbe lets `umbilical health` check a verb that is not a service.
type healthProbe struct{ address string }

func (p *healthProbe) declare(set *settings.Set) {
	set.Checked(&p.address, "health", "answer health checks at this loopback `HOST:PORT`", func(address string) error {
		if !socket.Loopback(address) {
			return fmt.Errorf("%q is not a loopback address: write one such as 127.0.0.1:7000", address)
		}
		return socket.CheckAddress(address)
	})
}

func (p *healthProbe) serve() (stop func(), err error) {
	if p.address == "" {
		return func() {}, nil
	}
	listener, err := socket.Listen(p.address, "--health")
	if err != nil {
		return nil, err
	}
	server := grpc.NewServer()
	grpc_health_v1.RegisterHealthServer(server, health.NewServer())
	go func() { _ = server.Serve(listener) }()
	return server.Stop, nil
}
