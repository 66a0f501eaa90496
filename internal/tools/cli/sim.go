package cli

import (
	"context"
	"encoding/hex"
	"errors"
	"log/slog"
	"math"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/frameflags"
	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/sim"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// loggedBytes is how much of a telecommand the simulated board logs.
const loggedBytes = 64

// simulator is the flags and the work of `sim`.
type simulator struct {
	env    Environment
	board  sim.Sim
	port   port.Config
	frames frameflags.Flags
	seed   int
	limit  timeLimit
	probe  healthProbe
}

func simVerb(env Environment) *cobra.Command {
	s := &simulator{
		env:    env,
		board:  sim.Sim{Rate: sim.DefaultRate},
		port:   port.NewConfig(),
		frames: frameflags.ForPort(packed.MaxDataSize),
		seed:   1,
	}
	s.port.Address, _ = port.Parse("tcp-listen://127.0.0.1:7200")
	flags := settings.New()
	s.port.Declare(flags)
	s.frames.Declare(flags)
	flags.Float(&s.board.Rate, "rate", 0.01, 100000,
		"send `N` attitude packets a second, and a tenth as many of housekeeping")
	flags.Float(&s.board.Noise, "noise", 0, 1,
		"cut, bit-flip or follow with noise this `SHARE` of the frames, such as 0.1")
	flags.Int(&s.seed, "seed", 0, math.MaxInt32, "the seed of the noise, `N`")
	s.limit.declare(flags)
	s.probe.declare(flags)
	return verb{
		use:     "sim",
		summary: "Run a simulated board on a port",
		details: "It sends housekeeping on APID 10 and attitude on APID 11, each ending in a CRC-16 or --checksum,\n" +
			"and logs and counts the telecommands that it gets. It obeys those of board.commands.yaml.",
		example:  "umbilical sim --port tcp-listen://127.0.0.1:7200 --noise 0.05",
		envFlags: flags,
		run:      s.run,
	}.command(env)
}

func (s *simulator) run(ctx context.Context, _ []string) error {
	stopProbe, err := s.probe.serve()
	if err != nil {
		return err
	}
	defer stopProbe()
	ctx, cancel := s.limit.apply(ctx)
	defer cancel()

	s.board.Format, err = s.frames.Format()
	if err := errors.Join(err, s.port.Check()); err != nil {
		return err
	}
	log := s.env.logger(slog.LevelInfo)
	p, err := s.port.New(s.env.Stdin, s.env.Stdout, log)
	if err != nil {
		return err
	}
	defer p.Close()
	s.play(ctx, p, log)
	return nil
}

// play is the board on one connection of the port after another, until ctx ends.
func (s *simulator) play(ctx context.Context, p port.Port, log *slog.Logger) {
	board := &s.board
	board.Pause = s.port.Pause
	board.Seed = uint64(s.seed)
	board.Received = func(packet []byte) {
		log.Info("telecommand",
			"number", board.Telecommands.Load(),
			"apid", packed.APIDOf(packet),
			"hex", hex.EncodeToString(packet[:min(len(packet), loggedBytes)]))
	}
	serve := func(conn port.Conn) { board.Serve(ctx, conn) }
	var failures loglimit.Throttle
	cannotOpen := func(err error) {
		failures.Log(log, slog.LevelWarn, "cannot open the port, and will keep trying", slog.Any("cause", err))
	}

	log.Info("the board is on", "port", s.port.Address.Text)
	port.Keep(ctx, p, serve, cannotOpen)
	log.Info("the board is off",
		"frames", board.Sent.Load(),
		"damaged", board.Damaged.Load(),
		"telecommands", board.Telecommands.Load())
}
