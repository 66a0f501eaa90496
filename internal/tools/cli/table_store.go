package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// shownDifferences bounds the lines that are shown before a table is replaced.
const shownDifferences = 200

// replacer is a verb that replaces the stored table.
type replacer struct {
	*tableTool
	yes, dryRun bool
}

func (t *tableTool) newReplacer() *replacer {
	r := &replacer{tableTool: t}
	t.declareLayout()
	t.flags.Bool(&r.yes, "yes", "do not ask first, as it otherwise does on a terminal")
	t.flags.Bool(&r.dryRun, "dry-run", "show the difference and change nothing")
	return r
}

// replace shows the difference, asks, stores the table and reads it back. number is as for client.Store.
func (r *replacer) replace(ctx context.Context, store *client.Client, content []byte, number uint64) error {
	summary := paramtable.Summarize(content)
	if !summary.GetCrcValid() {
		return fmt.Errorf("the table has CRC %s, so it was not sent: build it again", paramtable.CRCText(summary))
	}
	stored, err := store.Table(ctx, client.NoHistoryNumber)
	if err != nil {
		return err
	}
	if len(stored) != len(content) {
		return fmt.Errorf("the table has %d bytes and the store holds %d, so it was not sent: "+
			"check the layout against --table-bytes", len(content), len(stored))
	}
	if err := r.printDiff(stored, content, shownDifferences); err != nil {
		return err
	}
	if r.dryRun {
		return nil
	}
	if !r.confirm(ctx, store.Address) {
		return errors.New("nothing was changed")
	}
	if err := store.Store(ctx, content, number); err != nil {
		return err
	}
	printLine(r.env.Stdout, "stored and read back: %s", paramtable.Describe(summary))
	return nil
}

// confirm reports whether to go on. It asks only a person at a terminal who has not given --yes.
func (r *replacer) confirm(ctx context.Context, address string) bool {
	if r.yes || !isTerminal(r.env.Stdin) {
		return true
	}
	fmt.Fprintf(r.env.Stderr, "Store this table in %s? [y/N] ", address)
	line, _ := bufio.NewReader(interruptible(ctx, r.env.Stdin)).ReadString('\n')
	answer := strings.ToLower(strings.TrimSpace(line))
	return answer == "y" || answer == "yes"
}

// onStore makes a verb's run of work that needs the store whose address is the first argument. work gets the others.
func (t *tableTool) onStore(
	work func(ctx context.Context, store *client.Client, args []string) error,
) func(context.Context, []string) error {
	return func(ctx context.Context, args []string) error {
		return t.remote.with(args[0], func(store *client.Client) error { return work(ctx, store, args[1:]) })
	}
}

func (t *tableTool) uploadVerb() verb {
	r := t.newReplacer()
	return verb{
		use:      "upload HOST:PORT TABLE",
		summary:  "Show the difference, store a table and read it back",
		details:  tableHelp,
		example:  "umbilical table upload 127.0.0.1:7002 table.bin " + exampleLayout,
		minArgs:  2,
		maxArgs:  2,
		envFlags: t.remote.settings,
		run:      t.onStore(r.upload),
	}
}

func (r *replacer) upload(ctx context.Context, store *client.Client, args []string) error {
	content, err := r.read(ctx, args[0])
	if err != nil {
		return err
	}
	return r.replace(ctx, store, content, client.NoHistoryNumber)
}

func (t *tableTool) downloadVerb() verb {
	return verb{
		use:      "download HOST:PORT[@N] FILE",
		summary:  "Save the stored table, or one of the history",
		example:  "umbilical table download 127.0.0.1:7002 stored.bin",
		minArgs:  2,
		maxArgs:  2,
		envFlags: t.remote.settings,
		run:      t.download,
	}
}

func (t *tableTool) download(ctx context.Context, args []string) error {
	content, err := t.read(ctx, args[0])
	if err != nil {
		return err
	}
	return t.write(args[1], content)
}

func (t *tableTool) historyVerb() verb {
	var inJSON bool
	t.flags.Bool(&inJSON, "json", "print one JSON object")
	list := func(ctx context.Context, store *client.Client, _ []string) error {
		history, err := store.History(ctx)
		if err != nil {
			return err
		}
		if inJSON {
			return writeJSON(t.env.Stdout, messageJSONWithZeros(history))
		}
		return writeHistory(t.env.Stdout, history)
	}
	return verb{
		use:      "history HOST:PORT",
		summary:  "List the last 32 tables that were stored",
		example:  "umbilical table history 127.0.0.1:7002",
		minArgs:  1,
		maxArgs:  1,
		envFlags: t.remote.settings,
		run:      t.onStore(list),
	}
}

func writeHistory(out io.Writer, history *pb.ListHistoryResponse) error {
	table := newColumns(out)
	printLine(table, "NUMBER\tTIME\tVERSION\tCRC\t")
	for _, entry := range history.GetEntries() {
		storedAt := entry.GetTime().AsTime().Format(time.RFC3339)
		summary := entry.GetSummary()
		mark := ""
		if entry.GetCurrent() {
			mark = "current"
		}
		printLine(table, "%d\t%s\t%s\t%s\t%s",
			entry.GetNumber(), storedAt, paramtable.VersionText(summary), paramtable.CRCText(summary), mark)
	}
	return table.Flush()
}

func (t *tableTool) rollbackVerb() verb {
	r := t.newReplacer()
	return verb{
		use:      "rollback HOST:PORT [N]",
		summary:  "Restore a table of the history, through the normal upload path",
		details:  "Without N it takes the newest sound table that differs from the stored one.",
		example:  "umbilical table rollback 127.0.0.1:7002 1 " + exampleLayout,
		minArgs:  1,
		maxArgs:  2,
		envFlags: t.remote.settings,
		run:      t.onStore(r.rollback),
	}
}

func (r *replacer) rollback(ctx context.Context, store *client.Client, args []string) error {
	var number uint64
	var err error
	if len(args) > 0 && args[0] != "" {
		number, err = historyNumber(args[0])
	} else {
		number, err = previousTable(ctx, store)
	}
	if err != nil {
		return err
	}
	content, err := store.Table(ctx, number)
	if err != nil {
		return err
	}
	printLine(r.env.Stdout, "rolling back to table %d", number)
	return r.replace(ctx, store, content, number)
}

// previousTable returns the number of the newest table whose CRC holds and that differs from the stored one.
func previousTable(ctx context.Context, store *client.Client) (uint64, error) {
	history, err := store.History(ctx)
	if err != nil {
		return 0, err
	}
	for _, entry := range history.GetEntries() {
		if entry.GetSummary().GetCrcValid() && !sameTable(entry.GetSummary(), history.GetCurrent()) {
			return entry.GetNumber(), nil
		}
	}
	return 0, errors.New("the history has no other sound table: upload one")
}

func sameTable(a, b *pb.TableSummary) bool {
	return a.GetCrc() == b.GetCrc() && a.GetComputedCrc() == b.GetComputedCrc() && a.GetVersion() == b.GetVersion()
}
