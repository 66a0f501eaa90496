package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/commander"
)

// encoder is the flags and the work of `encode`.
type encoder struct {
	env         Environment
	definitions definitions.Options
	checksum    checksum.Checksum
	sequence    int
	filter      string
}

func encodeVerb(env Environment) *cobra.Command {
	e := &encoder{env: env}
	flags := settings.New()
	e.definitions.Declare(flags)
	commander.DeclareChecksum(flags, &e.checksum)
	flags.Int(&e.sequence, "sequence", 0, int(packed.MaxSequenceCount), "the sequence count, `N`")
	declareFilter(flags, &e.filter)
	command := verb{
		use:     "encode [NAME [ARGUMENT=VALUE...]]",
		summary: "Print the bytes of one of a board's commands, with no service",
		details: "The hex goes to standard output, and the rest to standard error.\n" +
			"With no name it lists the commands, and with a name and --help it shows that command's arguments.",
		example: "umbilical encode --definitions mission.xml SetMode mode=BAKE --checksum xor8",
		maxArgs: anyNumber,
		flags:   flags,
		run:     e.run,
	}.command(env)
	knowCommands(command, 0, env, e.list)
	return command
}

// list is quiet about what the definitions lack, which is for `check` to say.
func (e *encoder) list(_ context.Context, _ []string, request *pb.ListCommandsRequest) ([]*pb.CommandInfo, error) {
	commands, err := e.definitions.LoadCommands(func(string) {})
	if err != nil {
		return nil, err
	}
	return present.ListCommands(commands, request)
}

func (e *encoder) run(ctx context.Context, words []string) error {
	if len(words) == 0 {
		listed, err := e.list(ctx, nil, &pb.ListCommandsRequest{Filter: e.filter})
		if err != nil {
			return err
		}
		return writeCommandList(e.env.Stdout, listed)
	}
	given, err := parseArguments(words[1:])
	if err != nil {
		return err
	}
	// What was assumed of a file, such as its code page, can change bytes. Find says why, if this command is left out.
	commands, err := e.definitions.ReadCommands(func(notice string) { e.env.notef("%s", notice) })
	if err == nil {
		err = e.definitions.NeedCommands(commands)
	}
	if err != nil {
		return err
	}
	command, err := commands.Find(words[0])
	if err != nil {
		return err
	}
	count := func(packed.APID) packed.SequenceCount { return packed.SequenceCount(e.sequence) }
	encoded, err := command.Encode(given, telecommand.Options{Checksum: e.checksum, Count: count})
	if err != nil {
		return err
	}
	return writeEncoded(e.env, present.Encoded(command.Name, encoded))
}

// parseArguments reads words of the form NAME=VALUE.
func parseArguments(pairs []string) (given []telecommand.Given, err error) {
	for _, pair := range pairs {
		name, text, named := strings.Cut(pair, "=")
		if !named {
			return nil, fmt.Errorf("%q has no name: write each argument as NAME=VALUE", pair)
		}
		given = append(given, telecommand.Given{Name: name, Text: text})
	}
	return given, nil
}

// writeEncoded prints a command's hex alone on standard output, and the rest on standard error.
func writeEncoded(env Environment, encoded *pb.EncodeResponse) error {
	env.notef("%s", present.CommandLine(encoded.GetName(), encoded.GetArguments()))
	for _, note := range encoded.GetNotes() {
		env.notef("%s", note)
	}
	if forbidden := encoded.GetForbidden(); forbidden != "" {
		env.notef("a commander would refuse to send it: %s", forbidden)
	} else if hazard := encoded.GetHazard(); hazard != "" {
		env.notef("a commander would need --confirm to send it: %s", hazard)
	}
	_, err := fmt.Fprintln(env.Stdout, encoded.GetHex())
	return err
}
