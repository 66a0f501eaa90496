// Package cli is the command line: one file for each verb.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/system"
	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
)

// Exit codes.
const (
	exitFailure = 1
	exitUsage   = 2
)

// Environment is the outside of the program.
type Environment struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Getenv         func(string) string
}

func (e Environment) logger(level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(e.Stderr, &slog.HandlerOptions{Level: level}))
}

func (e Environment) process() host.Process {
	return host.Process{Stdin: e.Stdin, Stdout: e.Stdout, Log: e.logger}
}

// notef writes a line for a person to standard error.
func (e Environment) notef(format string, args ...any) {
	fmt.Fprintln(e.Stderr, present.Plain(fmt.Sprintf(format, args...)))
}

// detachLog keeps the verb from ever waiting for standard error, or dying of its closing.
// flush gives the last lines a moment to leave.
func (e Environment) detachLog() (detached Environment, flush func()) {
	const lastLines = 300 * time.Millisecond
	signal.Ignore(syscall.SIGPIPE)
	log := loglimit.NewWriter(e.Stderr)
	e.Stderr = log
	return e, func() { log.Flush(lastLines) }
}

// Main is Run until SIGINT, SIGTERM or SIGHUP. A second SIGINT or SIGTERM ends the process at once.
func Main(args []string, env Environment) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if !signal.Ignored(syscall.SIGHUP) { // As it is under nohup.
		// This handler stays to the end, since a terminal that closes sends SIGHUP more than once.
		var release context.CancelFunc
		ctx, release = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer release()
	}
	context.AfterFunc(ctx, stop)
	return withHeadroom(func() int { return Run(ctx, args, env) })
}

// failure is an error of a verb that ran, and not of how it was called.
type failure struct{ error }

// errReported fails without a message, since the verb's output has said why.
var errReported = errors.New("")

// Run runs one verb and returns the exit code.
func Run(ctx context.Context, args []string, env Environment) int {
	root := newRoot(env)
	root.SetArgs(append([]string{}, args...))
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	text := err.Error()
	if ctx.Err() != nil && strings.Contains(text, context.Canceled.Error()) {
		text = "interrupted"
	}
	for line := range strings.SplitSeq(text, "\n") {
		if line = strings.TrimSpace(line); line != "" {
			env.notef("umbilical: %s", line)
		}
	}
	if errors.As(err, new(failure)) {
		return exitFailure
	}
	env.notef("Run `%s --help` for the usage.", command.CommandPath())
	return exitUsage
}

func newRoot(env Environment) *cobra.Command {
	root := group("umbilical", "CCSDS packet services for spacecraft test benches", "umbilical demo")
	root.Version, root.SilenceErrors, root.SilenceUsage = system.Version(), true, true
	root.SetIn(env.Stdin)
	root.SetOut(env.Stdout)
	root.SetErr(env.Stderr)
	root.SetFlagErrorFunc(explainFlag)
	for _, section := range []struct {
		title string
		verbs []*cobra.Command
	}{
		{"Run a bench:", []*cobra.Command{demoVerb(env), upVerb(env), serveVerb(env), simVerb(env), checkVerb(env)}},
		{"Operate it:", []*cobra.Command{consoleVerb(env), watchVerb(env), statusVerb(env), healthVerb(env), commandVerb(env), tableVerb(env)}},
		{"Work with recordings:", []*cobra.Command{inspectVerb(env), extractVerb(env), replayVerb(env)}},
	} {
		root.AddGroup(&cobra.Group{ID: section.title, Title: section.title})
		for _, verb := range section.verbs {
			verb.GroupID = section.title
			root.AddCommand(verb)
		}
	}
	return root
}

func indent(example string) string { return "  " + strings.ReplaceAll(example, "\n", "\n  ") }

// group returns a command that only holds others.
func group(name, summary, example string, verbs ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{Use: name, Short: summary, Example: indent(example), Args: cobra.ArbitraryArgs}
	c.FParseErrWhitelist.UnknownFlags = true // They belong to the verb that was mistyped.
	c.RunE = func(c *cobra.Command, args []string) error {
		var names []string
		for _, verb := range c.Commands() {
			names = append(names, verb.Name())
		}
		switch {
		case len(args) > 0:
			return fmt.Errorf("there is no `%s %s`: %s", c.CommandPath(), args[0], phrase.Suggest(args[0], names))
		case c.HasParent():
			return fmt.Errorf("`%s` needs one of %s", c.CommandPath(), strings.Join(names, ", "))
		}
		return c.Help()
	}
	c.AddCommand(verbs...)
	return c
}

// verb is the declaration of a command that does something.
type verb struct {
	use, summary, details, example string
	// least and most bound the arguments; a most of -1 has no bound.
	least, most int
	// flags come only from the command line, and ambient from the environment too. Either may be nil.
	flags, ambient *settings.Set
	run            func(ctx context.Context, args []string) error
}

func (v verb) command(env Environment) *cobra.Command {
	c := &cobra.Command{Use: v.use, Short: v.summary, Long: strings.TrimSpace(v.summary + ".\n\n" + v.details), Example: indent(v.example)}
	c.Flags().SortFlags = false
	for _, set := range []*settings.Set{v.flags, v.ambient} {
		if set != nil {
			c.Flags().AddFlagSet(set.Flags())
		}
	}
	c.Args = func(c *cobra.Command, args []string) error {
		if len(args) < v.least {
			return fmt.Errorf("an argument is missing: write %s", c.UseLine())
		}
		if v.most >= 0 && len(args) > v.most {
			return fmt.Errorf("%q is one argument too many: write %s", args[v.most], c.UseLine())
		}
		return nil
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		if v.ambient != nil {
			if err := v.ambient.ReadEnvironment(env.Getenv); err != nil {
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

func explainFlag(c *cobra.Command, err error) error {
	name, unknown := strings.CutPrefix(err.Error(), "unknown flag: ")
	if !unknown {
		return err
	}
	var names []string
	c.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return fmt.Errorf("there is no flag %s: %s", name, phrase.Suggest(name, names))
}
