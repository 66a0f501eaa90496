package cli

import (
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

// notGiven is the value of --id and --apid when they are left out.
const notGiven = -1

// commander is the flags and the work of `command`.
type commander struct {
	env    Environment
	remote *remote
	flags  *settings.Set

	// A command that is not given by name.
	id   int
	args []byte

	// The telecommand packet that wraps the command, and where it goes.
	apid, sequence, padding int
	via                     string
	print                   bool
}

func commandVerb(env Environment) *cobra.Command {
	c := &commander{
		env:    env,
		remote: newRemote(),
		flags:  settings.New(),
		id:     notGiven,
		apid:   notGiven,
	}
	c.declareFlags()
	return verb{
		use:     "command HOST:PORT [NAME [ARGUMENT=VALUE...]]",
		summary: "Send a command by name, or list a service's commands",
		details: "It prints the response and its events, and exits with 0 only if the command succeeded. " +
			"Nothing is ever sent twice.",
		example: "umbilical command 127.0.0.1:7004 Modify_Filter_Factor apid=11 filter_factor=10\n" +
			"umbilical command 127.0.0.1:7004 Modify_Filter_Factor apid=11 filter_factor=5 --apid 2000 --print\n" +
			"umbilical command 127.0.0.1:7005 --id 7 --args 0102 --apid 42",
		maxArgs:  anyNumber,
		flags:    c.flags,
		envFlags: c.remote.settings,
		run:      c.run,
	}.command(env)
}

func (c *commander) declareFlags() {
	c.flags.Int(&c.id, "id", 0, math.MaxUint16,
		"a command's id, `N`, in place of its name, as for a board's own commands")
	c.flags.Func("args", "", "with --id: the packed arguments, as `HEX`", func(text string) (err error) {
		c.args, err = numeral.ParseHex(text)
		return err
	})
	c.flags.Int(&c.apid, "apid", 0, int(packed.MaxAPID),
		"wrap the command as a LASP telecommand packet for this APID, `N`")
	c.flags.Int(&c.sequence, "sequence", 0, int(packed.MaxSequenceCount), "the telecommand's sequence count, `N`")
	c.flags.Int(&c.padding, "padding", 0, packed.MaxPadding, "end the telecommand with `N` pad bytes")
	c.flags.Checked(&c.via, "via",
		"send the telecommand to the bridge or depacketizer at `HOST:PORT` (default: the first argument)",
		socket.CheckAddress)
	c.flags.Bool(&c.print, "print", "print the telecommand in hex, and send nothing")
}

func (c *commander) byID() bool { return c.id != notGiven }

func (c *commander) asTelecommand() bool { return c.apid != notGiven }

func (c *commander) commandByID() packed.Command {
	return packed.Command{ID: packed.CommandID(c.id), Args: c.args}
}

// checkFlags refuses flags that contradict each other or the arguments.
func (c *commander) checkFlags(args []string) error {
	hasTelecommandFlag := c.print || c.via != "" || c.flags.Given("sequence") || c.flags.Given("padding")
	switch {
	case hasTelecommandFlag && !c.asTelecommand():
		return errors.New("a telecommand needs an APID: " +
			"give --apid, which in the reference assembly is 2000 for Umbilical's own commands")
	case c.byID() && len(args) > 1:
		return fmt.Errorf("a command has a name or an --id, not both: remove %q or the flag", args[1])
	case !c.byID() && c.args != nil:
		return errors.New("--args goes with --id: a named command takes ARGUMENT=VALUE")
	case c.print && c.via != "":
		return errors.New("--print sends nothing: leave out it or --via")
	}
	return nil
}

func (c *commander) run(ctx context.Context, args []string) error {
	if err := c.checkFlags(args); err != nil {
		return err
	}
	// A telecommand with an --id needs no service to describe it, so the first argument may be where it goes.
	if c.byID() && c.asTelecommand() {
		switch {
		case c.print || c.via != "":
			return c.deliverTelecommand(ctx, c.commandByID(), c.via)
		case len(args) == 1:
			return c.deliverTelecommand(ctx, c.commandByID(), args[0])
		}
	}
	if len(args) == 0 {
		return errors.New("an address is needed: " +
			"write umbilical command HOST:PORT, which lists that service's commands")
	}
	return c.remote.with(args[0], func(service *client.Client) error { return c.runOn(ctx, service, args[1:]) })
}

// runOn lists a service's commands, or sends one. words are a command's name and arguments, if any.
func (c *commander) runOn(ctx context.Context, service *client.Client, words []string) error {
	description, err := service.Describe(ctx, false)
	if err != nil {
		return err
	}
	var command packed.Command
	switch {
	case c.byID():
		command = c.commandByID()
	case len(words) == 0:
		return c.list(description)
	default:
		command, err = buildCommand(description, words[0], words[1:])
		if err != nil {
			return err
		}
	}

	if !c.asTelecommand() {
		outputs, succeeded, err := service.SendCommand(ctx, description, command)
		if err != nil {
			return err
		}
		return c.report(outputs, succeeded)
	}
	if c.via == "" && !c.print {
		return errors.New("a telecommand needs somewhere to go: " +
			"give --via with a bridge's or the depacketizer's address, or --print")
	}
	return c.deliverTelecommand(ctx, command, c.via)
}

func buildCommand(description *pb.DescribeResponse, name string, pairs []string) (packed.Command, error) {
	var arguments []client.Argument
	for _, pair := range pairs {
		key, value, named := strings.Cut(pair, "=")
		if !named {
			return packed.Command{}, fmt.Errorf("%q has no name: write each argument as NAME=VALUE", pair)
		}
		arguments = append(arguments, client.Argument{Name: key, Value: value})
	}
	return client.BuildCommand(description, name, arguments)
}

func (c *commander) list(description *pb.DescribeResponse) error {
	if len(description.GetCommands()) == 0 {
		printLine(c.env.Stdout, "%s has no commands.", description.GetName())
	}
	for _, item := range description.GetCommands() {
		argumentType, err := present.TypeOf(item.GetType())
		if err != nil {
			return err
		}
		printLine(c.env.Stdout, "%s (id %d)\n    %s", item.GetName(), item.GetId(), item.GetDescription())
		for _, field := range argumentType.Fields {
			printLine(c.env.Stdout, "    %s=  %s", strings.ToLower(field.Name), field.Accepts())
		}
	}
	return nil
}

// report prints what a command caused, and fails unless it succeeded.
func (c *commander) report(outputs []*pb.Output, succeeded bool) error {
	for _, output := range outputs {
		printLine(c.env.Stdout, "%s %s", output.GetConnector(), present.Line(output))
	}
	if !succeeded {
		return errReported
	}
	return nil
}

// deliverTelecommand wraps a command in a packet, and sends that to an address or, with --print, prints it.
func (c *commander) deliverTelecommand(ctx context.Context, command packed.Command, address string) error {
	telecommand := packed.TelecommandPacket{
		APID:          packed.APID(c.apid),
		SequenceCount: packed.SequenceCount(c.sequence),
		ID:            command.ID,
		Args:          command.Args,
		Padding:       uint8(c.padding),
	}
	packet, err := telecommand.Append(nil)
	if err != nil {
		return fmt.Errorf("%d argument bytes do not fit a space packet: give fewer", len(command.Args))
	}
	if c.print {
		_, err := fmt.Fprintf(c.env.Stdout, "%x\n", packet)
		return err
	}
	return c.remote.with(address, func(service *client.Client) error { return c.sendPacket(ctx, service, packet) })
}

func (c *commander) sendPacket(ctx context.Context, service *client.Client, packet []byte) error {
	description, err := service.Describe(ctx, true)
	if err != nil {
		return err
	}
	link, err := service.Link(ctx, description)
	if err != nil {
		return err
	}
	isBridge := link != nil
	if isBridge && !link.GetOpen() {
		return fmt.Errorf("%s: the port %s is closed (%s), so nothing was sent",
			service.Address, link.GetPort(), link.GetError())
	}
	outputs, err := service.SendPacket(ctx, description, packet)
	if err != nil {
		return err
	}
	// A packet has no response. Only a refusal causes an event.
	refused := slices.ContainsFunc(outputs, func(output *pb.Output) bool { return output.GetEvent() != nil })
	if isBridge && !refused {
		printLine(c.env.Stdout, "queued for %s: %x", link.GetPort(), packet)
	}
	return c.report(outputs, !refused)
}
