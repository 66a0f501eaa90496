package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const shownDifferences = 200

// change is the flags of a verb that replaces the stored table.
type change struct{ yes, dryRun bool }

func (t *tableTool) declareChange() *change {
	c := new(change)
	t.declareLayout()
	t.flags.Bool(&c.yes, "yes", "do not ask first, as it otherwise does on a terminal")
	t.flags.Bool(&c.dryRun, "dry-run", "show the difference and change nothing")
	return c
}

// replace shows the difference, asks, stores the table and reads it back. number is as for client.Store.
func (t *tableTool) replace(ctx context.Context, store *client.Client, content []byte, number uint64, c *change) error {
	summary := paramtable.Summarize(content)
	if !summary.GetCrcValid() {
		return fmt.Errorf("the table has CRC %s, so it was not sent: build it again", paramtable.CRCText(summary))
	}
	stored, err := store.Table(ctx, 0)
	if err != nil {
		return err
	}
	if len(stored) != len(content) {
		return fmt.Errorf("the table has %d bytes and the store holds %d, so it was not sent: check the layout against --table-bytes", len(content), len(stored))
	}
	if err := t.printDiff(stored, content, shownDifferences); err != nil || c.dryRun {
		return err
	}
	if !c.yes && isTerminal(t.env.Stdin) {
		fmt.Fprintf(t.env.Stderr, "Store this table in %s? [y/N] ", store.Address)
		answer, _ := bufio.NewReader(interruptible(ctx, t.env.Stdin)).ReadString('\n')
		if answer = strings.ToLower(strings.TrimSpace(answer)); answer != "y" && answer != "yes" {
			return errors.New("nothing was changed")
		}
	}
	if err := store.Store(ctx, content, number); err != nil {
		return err
	}
	rowf(t.env.Stdout, "stored and read back: %s", paramtable.Describe(summary))
	return nil
}

func (t *tableTool) upload() verb {
	c := t.declareChange()
	return verb{
		use: "upload HOST:PORT TABLE", summary: "Show the difference, store a table and read it back", details: tableHelp,
		minArgs: 2, maxArgs: 2, envFlags: t.remote.settings,
		example: "umbilical table upload 127.0.0.1:7002 table.bin " + exampleLayout,
		run: func(ctx context.Context, args []string) error {
			return t.remote.with(args[0], func(store *client.Client) error {
				content, err := t.read(ctx, args[1])
				if err != nil {
					return err
				}
				return t.replace(ctx, store, content, 0, c)
			})
		},
	}
}

func (t *tableTool) download() verb {
	return verb{
		use: "download HOST:PORT[@N] FILE", summary: "Save the stored table, or one of the history", minArgs: 2, maxArgs: 2, envFlags: t.remote.settings,
		example: "umbilical table download 127.0.0.1:7002 stored.bin",
		run: func(ctx context.Context, args []string) error {
			content, err := t.read(ctx, args[0])
			if err != nil {
				return err
			}
			return t.write(args[1], content)
		},
	}
}

func (t *tableTool) history() verb {
	var inJSON bool
	t.flags.Bool(&inJSON, "json", "print one JSON object")
	return verb{
		use: "history HOST:PORT", summary: "List the last 32 tables that were stored", minArgs: 1, maxArgs: 1, envFlags: t.remote.settings,
		example: "umbilical table history 127.0.0.1:7002",
		run: func(ctx context.Context, args []string) error {
			return t.remote.with(args[0], func(store *client.Client) error {
				history, err := store.History(ctx)
				if err != nil {
					return err
				}
				if inJSON {
					return writeJSON(t.env.Stdout, asJSON(history, true))
				}
				out := tabwriter.NewWriter(t.env.Stdout, 0, 0, 2, ' ', 0)
				rowf(out, "NUMBER\tTIME\tVERSION\tCRC\t")
				for _, e := range history.GetEntries() {
					rowf(out, "%d\t%s\t%s\t%s\t%s", e.GetNumber(), e.GetTime().AsTime().Format(time.RFC3339),
						paramtable.VersionText(e.GetSummary()), paramtable.CRCText(e.GetSummary()), map[bool]string{true: "current"}[e.GetCurrent()])
				}
				return out.Flush()
			})
		},
	}
}

func (t *tableTool) rollback() verb {
	c := t.declareChange()
	return verb{
		use: "rollback HOST:PORT [N]", summary: "Restore a table of the history, through the normal upload path",
		details: "Without N it takes the newest sound table that differs from the stored one.",
		minArgs: 1, maxArgs: 2, envFlags: t.remote.settings,
		example: "umbilical table rollback 127.0.0.1:7002 1 " + exampleLayout,
		run: func(ctx context.Context, args []string) error {
			return t.remote.with(args[0], func(store *client.Client) error {
				number, err := historyNumber(strings.Join(args[1:], ""))
				if err == nil && number == 0 {
					number, err = previousTable(ctx, store)
				}
				if err != nil {
					return err
				}
				content, err := store.Table(ctx, number)
				if err != nil {
					return err
				}
				rowf(t.env.Stdout, "rolling back to table %d", number)
				return t.replace(ctx, store, content, number, c)
			})
		},
	}
}

func previousTable(ctx context.Context, store *client.Client) (uint64, error) {
	history, err := store.History(ctx)
	if err != nil {
		return 0, err
	}
	same := func(a, b *pb.TableSummary) bool {
		return a.GetCrc() == b.GetCrc() && a.GetComputedCrc() == b.GetComputedCrc() && a.GetVersion() == b.GetVersion()
	}
	for _, e := range history.GetEntries() {
		if e.GetSummary().GetCrcValid() && !same(e.GetSummary(), history.GetCurrent()) {
			return e.GetNumber(), nil
		}
	}
	return 0, errors.New("the history has no other sound table: upload one")
}
