package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
)

// anyNumber is the maxArgs of a verb that has no bound.
const anyNumber = -1

// verb is the declaration of a command that does something.
type verb struct {
	use     string // its name and then its arguments, as the help shows them
	summary string
	details string
	example string // one command a line

	minArgs, maxArgs int

	flags    *settings.Set // given only on the command line; may be nil
	envFlags *settings.Set // given there or in the environment; may be nil

	run func(ctx context.Context, args []string) error
}

func (v verb) command(env Environment) *cobra.Command {
	c := &cobra.Command{
		Use:     v.use,
		Short:   v.summary,
		Long:    strings.TrimSpace(v.summary + ".\n\n" + v.details),
		Example: indent(v.example),
		Args:    v.checkArgs,
	}
	c.Flags().SortFlags = false
	for _, set := range []*settings.Set{v.flags, v.envFlags} {
		if set != nil {
			c.Flags().AddFlagSet(set.Flags())
		}
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		if v.envFlags != nil {
			if err := v.envFlags.ReadEnvironment(env.Getenv); err != nil {
				return err
			}
		}
		if err := v.run(c.Context(), args); err != nil {
			return failure{err}
		}
		return nil
	}
	return c
}

func (v verb) checkArgs(c *cobra.Command, args []string) error {
	if len(args) < v.minArgs {
		return fmt.Errorf("an argument is missing: write %s", c.UseLine())
	}
	if v.maxArgs != anyNumber && len(args) > v.maxArgs {
		return fmt.Errorf("%q is one argument too many: write %s", args[v.maxArgs], c.UseLine())
	}
	return nil
}

// group returns a command that only holds others.
func group(name, summary, example string) *cobra.Command {
	c := &cobra.Command{
		Use:     name,
		Short:   summary,
		Example: indent(example),
		Args:    cobra.ArbitraryArgs,
		RunE:    runGroup,
	}
	c.FParseErrWhitelist.UnknownFlags = true // They belong to the verb that was mistyped.
	return c
}

// runGroup is reached when the arguments name none of a group's verbs.
func runGroup(c *cobra.Command, args []string) error {
	var names []string
	for _, child := range c.Commands() {
		names = append(names, child.Name())
	}
	switch {
	case len(args) > 0:
		return fmt.Errorf("there is no `%s %s`: %s", c.CommandPath(), args[0], phrase.Suggest(args[0], names))
	case c.HasParent():
		return fmt.Errorf("`%s` needs one of %s", c.CommandPath(), strings.Join(names, ", "))
	}
	return c.Help()
}

func indent(example string) string { return "  " + strings.ReplaceAll(example, "\n", "\n  ") }
