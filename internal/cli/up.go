package cli

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/assembly"
	"github.com/umbilical-ccsds/umbilical/internal/host"
	"github.com/umbilical-ccsds/umbilical/internal/settings"
	"github.com/umbilical-ccsds/umbilical/services"
)

// bench is an assembly in this process, with its console.
type bench struct {
	options assembly.Options
}

func newBench() *bench {
	return &bench{options: assembly.Options{Components: services.All(), Console: settings.New()}}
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
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for i, h := range hosts {
		fmt.Fprintf(table, "%s\t%s\t%s\n", h.Name(), h.Address(), a.Services[i].Component.Name)
	}
	_ = table.Flush()
	during(hosts)
	return nil
}

func upVerb(env Environment) *cobra.Command {
	b, flags := newBench(), settings.New()
	b.declareOverrides(flags)
	return verb{
		use: "up ASSEMBLY.yaml", summary: "Run the services of an assembly in one process", least: 1, most: 1, flags: flags,
		example: "umbilical up examples/bench/assembly.yaml --set board.port=/dev/ttyUSB0",
		run: func(ctx context.Context, args []string) error {
			a, err := assembly.Load(args[0], b.options)
			if err != nil {
				return err
			}
			// Standard output may be a bridge's port.
			return b.run(ctx, a, env.process(), env.Stderr, func([]*host.Host) { <-ctx.Done() })
		},
	}.command(env)
}
