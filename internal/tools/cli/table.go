package cli

import (
	"context"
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

// tableVerbs are the verbs of `table`. Those that need a store are in table_store.go, and the others in table_file.go.
var tableVerbs = []func(*tableTool) verb{
	(*tableTool).buildVerb,
	(*tableTool).showVerb,
	(*tableTool).diffVerb,
	(*tableTool).uploadVerb,
	(*tableTool).downloadVerb,
	(*tableTool).historyVerb,
	(*tableTool).rollbackVerb,
}

// tableTool is one verb of `table`, with the flags that most of them share.
type tableTool struct {
	env        Environment
	flags      *settings.Set
	remote     *remote
	layoutPath string
	types      []string
	layout     *paramtable.Layout // nil without --layout
}

func tableVerb(env Environment) *cobra.Command {
	parent := group("table", "Build, compare, upload and roll back parameter tables",
		"umbilical table history 127.0.0.1:7002")
	for _, declare := range tableVerbs {
		t := &tableTool{env: env, flags: settings.New(), remote: newRemote()}
		v := declare(t)
		v.flags = t.flags
		run := v.run
		v.run = func(ctx context.Context, args []string) error {
			if err := t.loadLayout(); err != nil {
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
	t.flags.Paths(&t.types, "types", "a `FOLDER` where else the layout's types are found, with its subfolders")
}

func (t *tableTool) loadLayout() (err error) {
	if t.layoutPath != "" {
		notice := func(text string) { t.env.notef("%s", text) }
		t.layout, err = paramtable.LoadLayout(t.layoutPath, t.types, notice)
	}
	return err
}

// read returns the table that a TABLE argument names.
func (t *tableTool) read(ctx context.Context, name string) ([]byte, error) {
	content, err := t.readFileOrStore(ctx, name)
	if err != nil {
		return nil, err
	}
	if len(content) < packed.TableHeaderSize {
		return nil, fmt.Errorf("%s has %d bytes, and a table's header alone has %d: "+
			"make one with `umbilical table build`", name, len(content), packed.TableHeaderSize)
	}
	return content, nil
}

// readFileOrStore takes a name for a store's only if it looks like an address and no file has it.
func (t *tableTool) readFileOrStore(ctx context.Context, name string) (content []byte, err error) {
	address, entry, _ := strings.Cut(name, "@")
	_, statErr := os.Stat(name)
	isStore := statErr != nil && socket.CheckAddress(address) == nil
	if !isStore {
		return textfile.ReadBytes(name, paramtable.MaxBytes)
	}
	number, err := historyNumber(entry)
	if err != nil {
		return nil, err
	}
	err = t.remote.with(address, func(store *client.Client) (err error) {
		content, err = store.Table(ctx, number)
		return err
	})
	return content, err
}

// historyNumber reads the number of a table in a store's history. For "" it gives client.NoHistoryNumber.
func historyNumber(text string) (uint64, error) {
	if text == "" {
		return client.NoHistoryNumber, nil
	}
	number, err := strconv.ParseUint(text, 10, 64)
	if err != nil || number == 0 {
		return 0, fmt.Errorf("%q is not the number of a table: `umbilical table history` lists them", text)
	}
	return number, nil
}

func (t *tableTool) write(path string, content []byte) error {
	if err := atomicfile.Write(path, content); err != nil {
		return fmt.Errorf("%s could not be written (%w): check the folder", path, err)
	}
	printLine(t.env.Stdout, "wrote %s: %s", path, paramtable.Describe(paramtable.Summarize(content)))
	return nil
}

// printDiff prints a difference, up to a limit of lines.
func (t *tableTool) printDiff(from, to []byte, limit int) error {
	lines, err := t.layout.Diff(from, to)
	if err != nil {
		return err
	}
	if len(lines) == 0 {
		lines = []string{"no difference"}
	}
	if more := len(lines) - limit; more > 0 {
		lines = append(lines[:limit], fmt.Sprintf("and %d more, which `umbilical table diff` lists", more))
	}
	for _, line := range lines {
		printLine(t.env.Stdout, "%s", line)
	}
	return nil
}
