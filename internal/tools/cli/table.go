package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/system/atomicfile"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	exampleLayout = "--layout examples/bench/parameters.record.yaml"
	tableHelp     = "A TABLE is a file, HOST:PORT for a store's present table, or HOST:PORT@N for one of its history."
)

// tableTool is one verb of `table`, with the flags that most of them share.
type tableTool struct {
	env        Environment
	flags      *settings.Set
	remote     *remote
	layoutPath string
	layout     *paramtable.Layout // nil without --layout
}

func tableVerb(env Environment) *cobra.Command {
	parent := group("table", "Build, compare, upload and roll back parameter tables", "umbilical table history 127.0.0.1:7002")
	for _, declare := range []func(*tableTool) verb{
		(*tableTool).build, (*tableTool).show, (*tableTool).diff, (*tableTool).upload, (*tableTool).download, (*tableTool).history, (*tableTool).rollback,
	} {
		t := &tableTool{env: env, flags: settings.New(), remote: newRemote()}
		v := declare(t)
		run := v.run
		v.flags, v.run = t.flags, func(ctx context.Context, args []string) (err error) {
			if t.layoutPath != "" {
				t.layout, err = paramtable.LoadLayout(t.layoutPath)
			}
			if err != nil {
				return err
			}
			return run(ctx, args)
		}
		parent.AddCommand(v.command(env))
	}
	return parent
}

func (t *tableTool) declareLayout() {
	t.flags.Path(&t.layoutPath, "layout", "the `FILE` of the record that lays out the table's body")
}

// read returns the table in a file or a store.
func (t *tableTool) read(ctx context.Context, name string) (content []byte, err error) {
	address, entry, _ := strings.Cut(name, "@")
	if _, notFile := os.Stat(name); notFile == nil || socket.CheckAddress(address) != nil {
		content, err = textfile.ReadBytes(name, paramtable.MaxBytes)
	} else if number, bad := historyNumber(entry); bad != nil {
		err = bad
	} else {
		err = t.remote.with(address, func(c *client.Client) (err error) {
			content, err = c.Table(ctx, number)
			return err
		})
	}
	if err == nil && len(content) < packed.TableHeaderSize {
		err = fmt.Errorf("%s has %d bytes, and a table's header alone has %d: make one with `umbilical table build`", name, len(content), packed.TableHeaderSize)
	}
	return content, err
}

// historyNumber gives 0 for "".
func historyNumber(text string) (uint64, error) {
	number, err := strconv.ParseUint(text, 10, 64)
	if text != "" && (err != nil || number == 0) {
		return 0, fmt.Errorf("%q is not the number of a table: `umbilical table history` lists them", text)
	}
	return number, nil
}

func (t *tableTool) write(path string, content []byte) error {
	if err := atomicfile.Write(path, content); err != nil {
		return fmt.Errorf("%s could not be written (%w): check the folder", path, err)
	}
	rowf(t.env.Stdout, "wrote %s: %s", path, paramtable.Describe(paramtable.Summarize(content)))
	return nil
}

func (t *tableTool) build() verb {
	var values, out string
	var version *float32
	t.declareLayout()
	t.flags.Path(&values, "values", "the YAML `FILE` of values, by field name")
	t.flags.Func("version", "", "the table's version, a `NUMBER` (default: `version:` in the values)", func(text string) error {
		parsed, err := paramtable.ParseVersion(text)
		version = &parsed
		return err
	})
	t.flags.Path(&out, "out", "the `FILE` to write")
	return verb{
		use: "build --layout FILE --values FILE --version NUMBER --out FILE", summary: "Make a table, checking each value and filling in the CRC",
		example: "umbilical table build " + exampleLayout + " --values examples/bench/parameters.values.yaml --version 1 --out table.bin",
		run: func(context.Context, []string) error {
			if t.layout == nil || values == "" || out == "" {
				return errors.New("a flag is missing: give --layout, --values and --out")
			}
			content, err := t.layout.Build(values, version)
			if err != nil {
				return err
			}
			return t.write(out, content)
		},
	}
}

func (t *tableTool) show() verb {
	t.declareLayout()
	return verb{
		use: "show TABLE", summary: "Print a table as values that build accepts", details: tableHelp, minArgs: 1, maxArgs: 1, envFlags: t.remote.settings,
		example: "umbilical table show 127.0.0.1:7002 " + exampleLayout,
		run: func(ctx context.Context, args []string) error {
			content, err := t.read(ctx, args[0])
			if err != nil {
				return err
			}
			text, err := t.layout.Show(content)
			fmt.Fprint(t.env.Stdout, text)
			return err
		},
	}
}

func (t *tableTool) diff() verb {
	t.declareLayout()
	return verb{
		use: "diff TABLE TABLE", summary: "Compare two tables by field", details: tableHelp, minArgs: 2, maxArgs: 2, envFlags: t.remote.settings,
		example: "umbilical table diff 127.0.0.1:7002 table.bin " + exampleLayout,
		run: func(ctx context.Context, args []string) error {
			from, badFrom := t.read(ctx, args[0])
			to, badTo := t.read(ctx, args[1])
			if err := errors.Join(badFrom, badTo); err != nil {
				return err
			}
			return t.printDiff(from, to, 0)
		},
	}
}

// printDiff prints the first lines of a difference, or with a limit of 0 all of them.
func (t *tableTool) printDiff(from, to []byte, limit int) error {
	lines, err := t.layout.Diff(from, to)
	if err != nil {
		return err
	}
	if len(lines) == 0 {
		lines = []string{"no difference"}
	} else if more := len(lines) - limit; limit > 0 && more > 0 {
		lines = append(lines[:limit], fmt.Sprintf("and %d more, which `umbilical table diff` lists", more))
	}
	for _, line := range lines {
		rowf(t.env.Stdout, "%s", line)
	}
	return nil
}
