package cli

import (
	"context"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/tools/demo"
)

// timeLimit is the --for of a verb that otherwise runs until it is interrupted.
type timeLimit time.Duration

func (l *timeLimit) declare(set *settings.Set) {
	set.Duration((*time.Duration)(l), "for", time.Millisecond, 365*24*time.Hour, "end after this `TIME`")
}

// apply cancels and sets no deadline, which gRPC would pass on for a service to enforce.
func (l timeLimit) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	if l > 0 {
		timer := time.AfterFunc(time.Duration(l), cancel)
		context.AfterFunc(ctx, func() { timer.Stop() })
	}
	return ctx, cancel
}

func demoVerb(env Environment) *cobra.Command {
	var limit timeLimit
	b, d, flags := newBench(), &demo.Demo{Out: env.Stdout}, settings.New()
	limit.declare(flags)
	b.declareConsole(flags)
	flags.Bool(&d.TCP, "tcp", "put the board on TCP, as happens anyway where there are no pseudo-terminals")
	return verb{
		use: "demo", summary: "Run the reference assembly with a simulated board and ground system", flags: flags,
		example: "umbilical demo --for 15s",
		run: func(ctx context.Context, _ []string) error {
			defer d.Close()
			a, err := d.Load(b.options)
			if err != nil {
				return err
			}
			env, flush := env.detachLog()
			defer flush()
			quiet := env.process()
			quiet.Log = func(slog.Level) *slog.Logger { return env.logger(slog.LevelError) }
			return b.run(ctx, a, quiet, env.Stdout, func(hosts []*host.Host) {
				ctx, cancel := limit.apply(ctx)
				defer cancel()
				d.Run(ctx, hosts)
			})
		},
	}.command(env)
}
