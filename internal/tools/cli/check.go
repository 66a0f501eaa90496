package cli

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
)

// checker is the flags and the work of `check`.
type checker struct {
	env         Environment
	overrides   *bench // holds only what --set gave
	definitions definitions.Options
	list        bool
}

func checkVerb(env Environment) *cobra.Command {
	c := &checker{env: env, overrides: newBench()}
	flags := settings.New()
	flags.Bool(&c.list, "list", "list every kind of packet, data product and command, or every field of a record")
	c.definitions.DeclareReading(flags)
	c.overrides.declareOverrides(flags)
	return verb{
		use:     "check PATH...",
		summary: "Validate an assembly, definitions or a filter list, and start nothing",
		details: "Each mistake is reported with its file, its line and its fix. " +
			"All the files and folders of definitions are checked as one database.",
		example: "umbilical check examples/bench/assembly.yaml",
		minArgs: 1,
		maxArgs: anyNumber,
		flags:   flags,
		run:     c.run,
	}.command(env)
}

// run checks all the definitions as one database, and each other file by itself.
func (c *checker) run(_ context.Context, paths []string) error {
	var failures []error
	for _, path := range paths {
		isDefinitions, err := c.checkUnlessDefinitions(path)
		failures = append(failures, err)
		if isDefinitions {
			c.definitions.Paths = append(c.definitions.Paths, path)
		}
	}
	if len(c.definitions.Paths) > 0 {
		failures = append(failures, c.checkDatabase())
	}
	return errors.Join(failures...)
}

// checkUnlessDefinitions tells what a file is by its content. A folder is taken for definitions.
func (c *checker) checkUnlessDefinitions(path string) (isDefinitions bool, err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return true, nil
	}
	if adamant.IsTypeFile(path) { // It may hold Jinja, and so not be YAML until that is expanded.
		return false, c.checkType(path)
	}
	text, err := textfile.ReadTyped(path, definitions.MaxBytes, new(textfile.Problems)) // Its reader gives the notice.
	if err != nil {
		return false, err
	}
	if definitions.FormatOf(text) != definitions.YAML {
		return true, nil
	}
	var problems textfile.Problems
	root := yamlfile.Parse(path, text, &problems)
	switch {
	case !root.Present():
		return false, problems.Err()
	case root.Has("services"):
		return false, c.checkAssembly(path)
	case root.Has("downsampled_packets"):
		return false, c.checkFilters(path)
	case root.Has("data_products"):
		return true, nil
	case adamant.IsType(root):
		return false, c.checkType(path)
	default:
		root.Map("services", "data_products", "downsampled_packets", "commands", "fields", "enums", "description")
		root.Failf("this is not an assembly, definitions or a filter list: " +
			"its top level needs `services`, `data_products`, `commands` or `downsampled_packets`")
		return false, problems.Err()
	}
}

func (c *checker) checkAssembly(path string) error {
	b := newBench()
	b.options.Overrides = c.overrides.options.Overrides
	loaded, err := b.load(path)
	if err != nil {
		return err
	}
	for _, notice := range loaded.Notices {
		c.env.notef("%s", notice)
	}
	wires := 0
	for _, service := range loaded.Services {
		wires += len(service.Connect)
		for _, notice := range service.Notices {
			c.env.notef("%s: %s", service.Name, notice)
		}
	}
	printLine(c.env.Stdout, "%s: ok, an assembly of %s and %s",
		path, phrase.Count(len(loaded.Services), "service"), phrase.Count(wires, "wire"))
	return nil
}

func (c *checker) checkFilters(path string) error {
	spec := host.NewSpec(downsampler.Component)
	applyErr := spec.Settings.Apply("filters", path, "")
	prepareErr := spec.Prepare()
	if err := errors.Join(applyErr, prepareErr); err != nil {
		return err
	}
	for _, notice := range spec.Notices {
		c.env.notef("%s", notice)
	}
	factors := spec.Catalog[component.DataProduct].List[downsampler.FixedProducts:]
	printLine(c.env.Stdout, "%s: ok, a filter list of %s", path, phrase.Count(len(factors), "APID"))
	if c.list {
		for _, factor := range factors {
			printLine(c.env.Stdout, "  %s", factor.Name)
		}
	}
	return nil
}

func (c *checker) checkType(path string) error {
	var problems, notices textfile.Problems
	record := adamant.LoadType(path, dictionary.Reading{
		Defines:     c.definitions.Defines,
		TypeFolders: c.definitions.TypeFolders,
		Problems:    &problems,
		Notices:     &notices,
	})
	for _, notice := range notices.Lines() {
		c.env.notef("%s", notice)
	}
	if problems.Count() > 0 {
		return problems.Err()
	}
	if record == nil {
		printLine(c.env.Stdout, "%s: ok, enumerations or an array of no fixed length", path)
		return nil
	}
	printLine(c.env.Stdout, "%s: ok, a packed type of %s and %s",
		path, phrase.Count(record.Type.Size(), "byte"), phrase.Count(len(record.Type.Fields), "field"))
	if c.list {
		for _, field := range record.Type.Fields {
			printLine(c.env.Stdout, "  %s at bit %d: %s", field.Name, field.Offset, field.Accepts())
		}
	}
	return nil
}
