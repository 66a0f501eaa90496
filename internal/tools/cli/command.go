package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const notGiven = -1

type commander struct {
	env    Environment
	remote *remote

	id, apid, sequence, padding int
	args                        []byte
	via                         string
	print                       bool
}

func commandVerb(env Environment) *cobra.Command {
	c, flags := &commander{env: env, remote: newRemote(), id: notGiven, apid: notGiven}, settings.New()
	flags.Int(&c.id, "id", 0, math.MaxUint16, "a command's id, `N`, in place of its name, as for a board's own commands")
	flags.Func("args", "", "with --id: the packed arguments, as `HEX`", func(text string) (err error) {
		c.args, err = numeral.ParseHex(text)
		return err
	})
	flags.Int(&c.apid, "apid", 0, int(packed.MaxAPID), "wrap the command as a LASP telecommand packet for this APID, `N`")
	flags.Int(&c.sequence, "sequence", 0, int(packed.MaxSequenceCount), "the telecommand's sequence count, `N`")
	flags.Int(&c.padding, "padding", 0, packed.MaxPadding, "end the telecommand with `N` pad bytes")
	flags.Checked(&c.via, "via", "send the telecommand to the bridge or depacketizer at `HOST:PORT` (default: the first argument)", socket.CheckAddress)
	flags.Bool(&c.print, "print", "print the telecommand in hex, and send nothing")
	return verb{
		use: "command HOST:PORT [NAME [ARGUMENT=VALUE...]]", summary: "Send a command by name, or list a service's commands",
		details: "It prints the response and its events, and exits with 0 only if the command succeeded. Nothing is ever sent twice.",
		example: "umbilical command 127.0.0.1:7004 Modify_Filter_Factor apid=11 filter_factor=10\n" +
			"umbilical command 127.0.0.1:7004 Modify_Filter_Factor apid=11 filter_factor=5 --apid 2000 --print\n" +
			"umbilical command 127.0.0.1:7005 --id 7 --args 0102 --apid 42",
		maxArgs: anyNumber, flags: flags, envFlags: c.remote.settings,
		run: func(ctx context.Context, args []string) error {
			if wraps := c.print || c.via != "" || flags.Given("sequence") || flags.Given("padding"); wraps && c.apid == notGiven {
				return errors.New("a telecommand needs an APID: give --apid, which in the reference assembly is 2000 for Umbilical's own commands")
			}
			return c.run(ctx, args)
		},
	}.command(env)
}

func (c *commander) run(ctx context.Context, args []string) error {
	byID := c.id != notGiven
	switch {
	case byID && len(args) > 1:
		return fmt.Errorf("a command has a name or an --id, not both: remove %q or the flag", args[1])
	case !byID && c.args != nil:
		return errors.New("--args goes with --id: a named command takes ARGUMENT=VALUE")
	case c.print && c.via != "":
		return errors.New("--print sends nothing: leave out it or --via")
	case byID && c.apid != notGiven && (c.print || c.via != "" || len(args) == 1):
		return c.wrap(ctx, packed.Command{ID: packed.CommandID(c.id), Args: c.args}, cmp.Or(append([]string{c.via}, args...)...))
	case len(args) == 0:
		return errors.New("an address is needed: write umbilical command HOST:PORT, which lists that service's commands")
	}
	return c.remote.with(args[0], func(service *client.Client) error {
		description, err := service.Describe(ctx, false)
		if err != nil {
			return err
		}
		command := packed.Command{ID: packed.CommandID(c.id), Args: c.args}
		if !byID && len(args) == 1 {
			return c.list(description)
		} else if !byID {
			if command, err = buildCommand(description, args[1], args[2:]); err != nil {
				return err
			}
		}
		if c.apid == notGiven {
			outputs, succeeded, err := service.SendCommand(ctx, description, command)
			return c.report(outputs, succeeded, err)
		}
		if c.via == "" && !c.print {
			return errors.New("a telecommand needs somewhere to go: give --via with a bridge's or the depacketizer's address, or --print")
		}
		return c.wrap(ctx, command, c.via)
	})
}

func buildCommand(description *pb.DescribeResponse, name string, pairs []string) (packed.Command, error) {
	arguments := make([]client.Argument, len(pairs))
	for i, pair := range pairs {
		var named bool
		if arguments[i].Name, arguments[i].Value, named = strings.Cut(pair, "="); !named {
			return packed.Command{}, fmt.Errorf("%q has no name: write each argument as NAME=VALUE", pair)
		}
	}
	return client.BuildCommand(description, name, arguments)
}

func (c *commander) list(description *pb.DescribeResponse) error {
	if len(description.GetCommands()) == 0 {
		rowf(c.env.Stdout, "%s has no commands.", description.GetName())
	}
	for _, item := range description.GetCommands() {
		of, err := present.TypeOf(item.GetType())
		if err != nil {
			return err
		}
		rowf(c.env.Stdout, "%s (id %d)\n    %s", item.GetName(), item.GetId(), item.GetDescription())
		for _, f := range of.Fields {
			rowf(c.env.Stdout, "    %s=  %s", strings.ToLower(f.Name), f.Accepts())
		}
	}
	return nil
}

func (c *commander) report(outputs []*pb.Output, succeeded bool, err error) error {
	for _, output := range outputs {
		rowf(c.env.Stdout, "%s %s", output.GetConnector(), present.Line(output))
	}
	if err == nil && !succeeded {
		return errReported
	}
	return err
}

func (c *commander) wrap(ctx context.Context, command packed.Command, via string) error {
	packet, err := packed.TelecommandPacket{APID: packed.APID(c.apid), SequenceCount: packed.SequenceCount(c.sequence),
		ID: command.ID, Args: command.Args, Padding: uint8(c.padding)}.Append(nil)
	if err != nil {
		return fmt.Errorf("%d argument bytes do not fit a space packet: give fewer", len(command.Args))
	}
	if c.print {
		_, err := fmt.Fprintf(c.env.Stdout, "%x\n", packet)
		return err
	}
	return c.remote.with(via, func(service *client.Client) error {
		description, err := service.Describe(ctx, true)
		if err != nil {
			return err
		}
		link, err := service.Link(ctx, description)
		if err != nil {
			return err
		}
		if link != nil && !link.GetOpen() {
			return fmt.Errorf("%s: the port %s is closed (%s), so nothing was sent", via, link.GetPort(), link.GetError())
		}
		outputs, err := service.SendPacket(ctx, description, packet)
		refused := slices.ContainsFunc(outputs, func(output *pb.Output) bool { return output.GetEvent() != nil })
		if err == nil && link != nil && !refused {
			rowf(c.env.Stdout, "queued for %s: %x", link.GetPort(), packet)
		}
		return c.report(outputs, !refused, err)
	})
}
