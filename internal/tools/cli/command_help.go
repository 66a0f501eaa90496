package cli

import (
	"context"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// completionPatience keeps a shell from hanging on a service that is away.
const completionPatience = 2 * time.Second

// commandLister returns some commands. leading is the verb's arguments before a command's name.
type commandLister func(
	ctx context.Context, leading []string, request *pb.ListCommandsRequest,
) ([]*pb.CommandInfo, error)

func declareFilter(set *settings.Set, filter *string) {
	set.String(
		filter,
		"filter",
		"list only the commands whose name or description has this `TEXT`, or match its * and ?",
	)
}

// knowCommands gives a verb help and shell completion for the command that its argument nameAt names.
func knowCommands(verb *cobra.Command, nameAt int, env Environment, list commandLister) {
	usualHelp := verb.HelpFunc()
	verb.SetHelpFunc(func(c *cobra.Command, words []string) {
		args := c.Flags().Args()
		if len(args) <= nameAt {
			usualHelp(c, words)
			return
		}
		found, err := list(c.Context(), args[:nameAt], &pb.ListCommandsRequest{Name: args[nameAt]})
		if err == nil {
			err = writeCommandHelp(env.Stdout, found[0])
		}
		if err != nil {
			failHelp(c, err)
		}
	})
	verb.ValidArgsFunction = func(c *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) < nameAt {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		ctx, cancel := context.WithTimeout(c.Context(), completionPatience)
		defer cancel()
		request := new(pb.ListCommandsRequest)
		if len(args) > nameAt {
			request.Name = args[nameAt]
		}
		found, err := list(ctx, args[:nameAt], request)
		switch {
		case err != nil:
			return nil, cobra.ShellCompDirectiveNoFileComp
		case len(args) == nameAt:
			return completeName(found), cobra.ShellCompDirectiveNoFileComp
		}
		return completeArgument(found[0], args[nameAt+1:], typed)
	}
}

// helpFailure is the annotation under which a help function, which can return nothing, leaves its error for Run.
const helpFailure = "help failure"

func failHelp(c *cobra.Command, err error) {
	c.Annotations = map[string]string{helpFailure: err.Error()}
}

// offer returns a word for the shell with its description. A word that is not plain text is no use there.
func offer(word, description string) []string {
	if present.Plain(word) != word {
		return nil
	}
	return []string{cobra.CompletionWithDesc(word, present.Plain(firstLine(description)))}
}

func completeName(commands []*pb.CommandInfo) (words []string) {
	for _, command := range commands {
		words = append(words, offer(command.GetName(), command.GetDescription())...)
	}
	return words
}

// completeArgument offers the labels of the argument that is being typed, or else the arguments not yet given.
func completeArgument(
	command *pb.CommandInfo, given []string, typed string,
) (words []string, directive cobra.ShellCompDirective) {
	name, _, inValue := strings.Cut(typed, "=")
	for _, a := range command.GetArguments() {
		isThis := func(pair string) bool {
			return strings.HasPrefix(strings.ToLower(pair), strings.ToLower(a.GetName())+"=")
		}
		switch {
		case inValue && isThis(typed):
			for _, label := range a.GetLabels() {
				words = append(words, offer(name+"="+label, "")...)
			}
		case !inValue && isChoice(a) && !slices.ContainsFunc(given, isThis):
			words = append(words, offer(a.GetName()+"=", a.GetAccepts())...)
		}
	}
	if inValue {
		return words, cobra.ShellCompDirectiveNoFileComp
	}
	return words, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

// isChoice reports whether an argument is one that an operator would give.
func isChoice(a *pb.ArgumentInfo) bool { return !a.GetFixed() && !a.GetFilled() }

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return line
}

// writeCommandList gives each command a line: how it is typed, and then what it does.
func writeCommandList(out io.Writer, commands []*pb.CommandInfo) error {
	if len(commands) == 0 {
		printLine(out, "No command matches.")
	}
	for _, command := range commands {
		line := usageOf(command)
		if command.GetForbidden() != "" {
			line += "  (cannot be sent)"
		} else if command.GetHazard() != "" {
			line += "  (needs --confirm)"
		}
		printLine(out, "%s", line)
		if description := firstLine(command.GetDescription()); description != "" {
			printLine(out, "    %s", description)
		}
	}
	return nil
}

// usageOf returns a command's name and arguments, with those that may be left out in brackets.
func usageOf(command *pb.CommandInfo) string {
	words := []string{command.GetName()}
	for _, a := range command.GetArguments() {
		switch {
		case a.GetRequired():
			words = append(words, a.GetName()+"=")
		case isChoice(a):
			words = append(words, "["+a.GetName()+"=]")
		}
	}
	return strings.Join(words, " ")
}

func writeCommandHelp(out io.Writer, command *pb.CommandInfo) error {
	printLine(out, "%s", usageOf(command))
	for line := range strings.Lines(command.GetDescription()) {
		printLine(out, "%s", strings.TrimSpace(line))
	}
	if command.Apid != nil {
		printLine(out, "It is %s, on APID %d.", command.GetFullName(), command.GetApid())
	}
	if command.GetForbidden() != "" {
		printLine(out, "It cannot be sent: %s", command.GetForbidden())
	} else if command.GetHazard() != "" {
		printLine(out, "It needs --confirm: %s", command.GetHazard())
	}
	if len(command.GetArguments()) == 0 {
		return nil
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	printLine(table, "\nARGUMENT\tTYPE\tUNITS\tDEFAULT\tTAKES")
	for _, a := range command.GetArguments() {
		fallback, takes := a.GetDefault(), a.GetAccepts()
		if a.GetRequired() {
			fallback = "(required)"
		}
		if a.GetFilled() {
			fallback = "(worked out)"
		} else if a.GetFixed() {
			takes = "another value only with --confirm"
		}
		if description := firstLine(a.GetDescription()); description != "" {
			takes += ". " + description
		}
		printLine(table, "%s\t%s\t%s\t%s\t%s", a.GetName(), a.GetType(), a.GetUnits(), fallback, takes)
	}
	return table.Flush()
}
