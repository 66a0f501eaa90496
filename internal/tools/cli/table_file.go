package cli

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
)

func (t *tableTool) buildVerb() verb {
	var values, out string
	var version *float32 // nil without --version
	t.declareLayout()
	t.flags.Path(&values, "values", "the YAML `FILE` of values, by field name")
	parseVersion := func(text string) error {
		parsed, err := paramtable.ParseVersion(text)
		version = &parsed
		return err
	}
	t.flags.Func("version", "", "the table's version, a `NUMBER` (default: `version:` in the values)", parseVersion)
	t.flags.Path(&out, "out", "the `FILE` to write")
	return verb{
		use:     "build --layout FILE --values FILE --version NUMBER --out FILE",
		summary: "Make a table, checking each value and filling in the CRC",
		example: "umbilical table build " + exampleLayout +
			" --values examples/bench/parameters.values.yaml --version 1 --out table.bin",
		run: func(context.Context, []string) error { return t.build(values, version, out) },
	}
}

func (t *tableTool) build(values string, version *float32, out string) error {
	if t.layout == nil || values == "" || out == "" {
		return errors.New("a flag is missing: give --layout, --values and --out")
	}
	content, err := t.layout.Build(values, version)
	if err != nil {
		return err
	}
	return t.write(out, content)
}

func (t *tableTool) showVerb() verb {
	t.declareLayout()
	return verb{
		use:      "show TABLE",
		summary:  "Print a table as values that build accepts",
		details:  tableHelp,
		example:  "umbilical table show 127.0.0.1:7002 " + exampleLayout,
		minArgs:  1,
		maxArgs:  1,
		envFlags: t.remote.settings,
		run:      t.show,
	}
}

func (t *tableTool) show(ctx context.Context, args []string) error {
	content, err := t.read(ctx, args[0])
	if err != nil {
		return err
	}
	text, err := t.layout.Show(content)
	fmt.Fprint(t.env.Stdout, text)
	return err
}

func (t *tableTool) diffVerb() verb {
	t.declareLayout()
	return verb{
		use:      "diff TABLE TABLE",
		summary:  "Compare two tables by field",
		details:  tableHelp,
		example:  "umbilical table diff 127.0.0.1:7002 table.bin " + exampleLayout,
		minArgs:  2,
		maxArgs:  2,
		envFlags: t.remote.settings,
		run:      t.diff,
	}
}

func (t *tableTool) diff(ctx context.Context, args []string) error {
	from, fromErr := t.read(ctx, args[0])
	to, toErr := t.read(ctx, args[1])
	if err := errors.Join(fromErr, toErr); err != nil {
		return err
	}
	return t.printDiff(from, to, math.MaxInt)
}
