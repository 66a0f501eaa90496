package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/assembly"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/tools/console"
	"github.com/umbilical-ccsds/umbilical/services"
)

// bench is an assembly in this process, with its console.
type bench struct {
	options   assembly.Options
	console   *console.Config
	noConsole bool
}

func newBench() *bench {
	set := settings.New()
	return &bench{options: assembly.Options{Components: services.All(), Console: set}, console: console.NewConfig(set)}
}

func (b *bench) declareConsole(set *settings.Set) {
	set.Bool(&b.noConsole, "no-console", "do not serve the console")
}

func (b *bench) load(path string) (*assembly.Assembly, error) {
	a, err := assembly.Load(path, b.options)
	if err == nil && !b.noConsole {
		if err = b.console.Check(); err != nil {
			err = fmt.Errorf("%s: %s: %w", path, assembly.ConsoleKey, err)
		}
	}
	return a, err
}

func (b *bench) declareOverrides(set *settings.Set) {
	set.Repeated("set", "replace a key of the assembly, as `SERVICE.KEY=VALUE`", func(text string) error {
		b.options.Overrides = append(b.options.Overrides, text)
		return nil
	})
}

// run starts the assembly, lists its addresses, and stops it when during returns.
func (b *bench) run(ctx context.Context, a *assembly.Assembly, process host.Process, out io.Writer, during func([]*host.Host)) error {
	hosts, err := a.Start(process)
	if err != nil {
		return err
	}
	defer host.Stop(hosts...)
	table, addresses := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0), []string(nil)
	for _, h := range hosts {
		fmt.Fprintf(table, "%s\t%s\n", h.Name(), h.Address())
		addresses = append(addresses, h.Address())
	}
	if !b.noConsole {
		b.console.AnyPort = !b.options.Console.Given("listen")
		c, err := b.console.Open(addresses, process.Log(slog.LevelInfo).With("service", assembly.ConsoleKey))
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", assembly.ConsoleKey, c.URL())
		ctx, cancel := context.WithCancel(ctx)
		var serving sync.WaitGroup
		serving.Go(func() { c.Run(ctx) })
		defer serving.Wait()
		defer cancel()
	}
	_ = table.Flush()
	during(hosts)
	return nil
}

func upVerb(env Environment) *cobra.Command {
	b, flags := newBench(), settings.New()
	b.declareOverrides(flags)
	b.declareConsole(flags)
	return verb{
		use: "up ASSEMBLY.yaml", summary: "Run the services of an assembly in one process", minArgs: 1, maxArgs: 1, flags: flags,
		example: "umbilical up examples/bench/assembly.yaml --set board.port=/dev/ttyUSB0",
		run: func(ctx context.Context, args []string) error {
			a, err := b.load(args[0])
			if err != nil {
				return err
			}
			env, flush := env.detachLog()
			defer flush()
			// Standard output may be a bridge's port.
			return b.run(ctx, a, env.process(), env.Stderr, func([]*host.Host) { <-ctx.Done() })
		},
	}.command(env)
}
