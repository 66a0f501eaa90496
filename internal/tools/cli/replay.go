package cli

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/port"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/tools/replay"
)

type replayer struct {
	replay.Options
	env      Environment
	input    recordingFlags
	to       string
	port     port.Config
	deadline time.Duration
	remote   *remote
}

func replayVerb(env Environment) *cobra.Command {
	r, flags := &replayer{env: env, port: port.NewConfig(), deadline: wire.DefaultDeadline, remote: newRemote()}, settings.New()
	flags.Checked(&r.to, "to", "the service to send to, as `HOST:PORT`", socket.CheckAddress)
	flags.Float(&r.Rate, "rate", 0, 1e9, "send `N` packets a second; 0 is as fast as they are taken")
	flags.Repeated("apid", "only this `LIST` of APIDs, such as 1,5-9", func(list string) error {
		if r.APIDs == nil {
			r.APIDs = new(byapid.Set)
		}
		return r.APIDs.AddList(list)
	})
	flags.Bool(&r.Telecommands, "telecommands", "send the telecommands too, which may reach hardware")
	flags.Duration(&r.deadline, "deadline", time.Millisecond, 24*time.Hour, "the `TIME` that a telecommand has to be executed")
	r.input.declare(flags)
	r.port.Declare(flags, "port-")
	return verb{
		use: "replay FILE... (--to HOST:PORT | --port PORT)", summary: "Send a recording to a service or out of a port",
		details: recordingHelp + "\nIt ends when everything is acknowledged. Telecommands are held back unless --telecommands is given.",
		example: "umbilical replay pass.bin --to 127.0.0.1:7003 --rate 100",
		least:   1, most: -1, flags: flags, ambient: r.remote.settings, run: r.run,
	}.command(env)
}

func (r *replayer) run(ctx context.Context, paths []string) error {
	if (r.to == "") == (r.port.Address.Text == "") {
		return errors.New("a replay has one destination: give either --to HOST:PORT or --port PORT")
	}
	var summary replay.Summary
	var skipped int64
	began := time.Now()
	err := r.input.read(ctx, r.env, paths, false, func(reader *recording.Reader) error {
		return r.connect(ctx, func(to replay.Destination) (err error) {
			defer to.Close()
			summary, err = replay.Run(ctx, reader, to, r.Options)
			skipped = reader.Skipped()
			return err
		})
	})
	if summary.HeldBack > 0 {
		r.env.notef("held back %s, which --telecommands would send", phrase.Count(summary.HeldBack, "telecommand"))
	}
	if summary.Unselected > 0 {
		r.env.notef("left out %s of other APIDs", phrase.Count(summary.Unselected, "packet"))
	}
	if err == nil && summary == (replay.Summary{}) && skipped > 0 {
		return errNoPackets
	}
	if err == nil {
		r.env.notef("sent %s (%d bytes) in %v", phrase.Count(summary.Packets, "packet"), summary.Bytes, time.Since(began).Round(time.Millisecond))
	}
	return err
}

func (r *replayer) connect(ctx context.Context, use func(replay.Destination) error) error {
	log := r.env.logger(slog.LevelWarn)
	var to replay.Destination
	var err error
	if r.to != "" {
		to, err = replay.ToService(ctx, r.to, &r.remote.Config, r.deadline, log)
	} else if err = r.port.Check(); err == nil {
		// Standard input may be the recording, so a stdio port only writes.
		p, failure := r.port.New(strings.NewReader(""), r.env.Stdout, log)
		if failure != nil {
			return failure
		}
		if r.port.Address.Kind.Listens() {
			r.env.notef("waiting for a client on %s", r.port.Address.Text)
		}
		defer p.Close()
		to, err = replay.ToPort(ctx, p, &r.port)
	}
	if err != nil {
		return err
	}
	return use(to)
}
