package cli

import (
	"context"
	"encoding/hex"
	"log/slog"
	"math"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/sim"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func simVerb(env Environment) *cobra.Command {
	var limit timeLimit
	var probe healthProbe
	config, board, seed, flags := port.NewConfig(), &sim.Sim{Rate: sim.DefaultRate}, 1, settings.New()
	config.Address, _ = port.Parse("tcp-listen://127.0.0.1:7200")
	config.Declare(flags, "")
	flags.Float(&board.Rate, "rate", 0.01, 100000, "send `N` attitude packets a second, and a tenth as many of housekeeping")
	flags.Float(&board.Noise, "noise", 0, 1, "cut, bit-flip or follow with noise this `SHARE` of the frames, such as 0.1")
	flags.Int(&seed, "seed", 0, math.MaxInt32, "the seed of the noise, `N`")
	limit.declare(flags)
	probe.declare(flags)
	return verb{
		use: "sim", summary: "Run a simulated board on a port", ambient: flags,
		details: "It sends housekeeping on APID 10 and attitude on APID 11, each ending in a CRC-16, and logs and counts\nthe telecommands that it gets.",
		example: "umbilical sim --port tcp-listen://127.0.0.1:7200 --noise 0.05",
		run: func(ctx context.Context, _ []string) error {
			stop, err := probe.serve()
			if err != nil {
				return err
			}
			defer stop()
			ctx, cancel := limit.apply(ctx)
			defer cancel()
			board.Format, board.Pause, board.Seed = config.Format(packed.MaxDataSize), config.Pause, uint64(seed)
			return simulate(ctx, board, &config, env)
		},
	}.command(env)
}

func simulate(ctx context.Context, board *sim.Sim, config *port.Config, env Environment) error {
	log := env.logger(slog.LevelInfo)
	if err := config.Check(); err != nil {
		return err
	}
	p, err := config.New(env.Stdin, env.Stdout, log)
	if err != nil {
		return err
	}
	defer p.Close()
	board.Received = func(packet []byte) {
		log.Info("telecommand", "number", board.Telecommands.Load(), "apid", packed.APIDOf(packet), "hex", hex.EncodeToString(packet[:min(len(packet), 64)]))
	}
	log.Info("the board is on", "port", config.Address.Text)
	var failures loglimit.Throttle
	port.Keep(ctx, p, func(conn port.Conn) { board.Serve(ctx, conn) }, func(err error) {
		failures.Log(log, slog.LevelWarn, "cannot open the port, and will keep trying", slog.Any("cause", err))
	})
	log.Info("the board is off", "frames", board.Sent.Load(), "damaged", board.Damaged.Load(), "telecommands", board.Telecommands.Load())
	return nil
}
