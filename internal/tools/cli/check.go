package cli

import (
	"context"
	"errors"
	"fmt"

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

type checker struct {
	env         Environment
	overrides   *bench
	definitions definitions.Options
	list        bool
}

func checkVerb(env Environment) *cobra.Command {
	c, flags := &checker{env: env, overrides: newBench()}, settings.New()
	flags.Bool(&c.list, "list", "list every data product, or every field of a record")
	c.definitions.DeclareReading(flags)
	c.overrides.declareOverrides(flags)
	return verb{
		use: "check FILE...", summary: "Validate an assembly, definitions or a filter list, and start nothing", minArgs: 1, maxArgs: anyNumber, flags: flags,
		details: "Each mistake is reported with its file, its line and its fix.",
		example: "umbilical check examples/bench/assembly.yaml",
		run: func(_ context.Context, paths []string) (err error) {
			for _, path := range paths {
				err = errors.Join(err, c.check(path))
			}
			return err
		},
	}.command(env)
}

// check tells what a file is by its content.
func (c *checker) check(path string) error {
	text, err := textfile.Read(path, definitions.MaxBytes)
	if err != nil {
		return err
	}
	if definitions.FormatOf(text) != definitions.YAML {
		return c.checkDefinitions(path)
	}
	var problems textfile.Problems
	switch root := yamlfile.Parse(path, text, &problems); {
	case !root.Present():
		return problems.Err()
	case root.Has("services"):
		return c.checkAssembly(path)
	case root.Has("downsampled_packets"):
		return c.checkFilters(path)
	case root.Has("data_products"):
		return c.checkDefinitions(path)
	case adamant.IsType(root):
		return c.checkType(root, &problems)
	default:
		root.Map("services", "data_products", "downsampled_packets", "fields", "enums", "description")
		root.Failf("this is not an assembly, definitions or a filter list: its top level needs `services`, `data_products` or `downsampled_packets`")
		return problems.Err()
	}
}

func (c *checker) checkAssembly(path string) error {
	b := newBench()
	b.options.Overrides = c.overrides.options.Overrides
	a, err := b.load(path)
	if err != nil {
		return err
	}
	wires := 0
	for _, s := range a.Services {
		for wires += len(s.Connect); len(s.Notices) > 0; s.Notices = s.Notices[1:] {
			c.env.notef("%s: %s", s.Name, s.Notices[0])
		}
	}
	rowf(c.env.Stdout, "%s: ok, an assembly of %s and %s", path, phrase.Count(len(a.Services), "service"), phrase.Count(wires, "wire"))
	return nil
}

func (c *checker) checkFilters(path string) error {
	spec := host.NewSpec(downsampler.Component)
	if err := errors.Join(spec.Settings.Apply("filters", path, ""), spec.Prepare()); err != nil {
		return err
	}
	factors := spec.Catalog[component.DataProduct].List[downsampler.FixedProducts:]
	rowf(c.env.Stdout, "%s: ok, a filter list of %s", path, phrase.Count(len(factors), "APID"))
	for i := 0; c.list && i < len(factors); i++ {
		rowf(c.env.Stdout, "  %s", factors[i].Name)
	}
	return nil
}

func (c *checker) checkType(root yamlfile.Node, problems *textfile.Problems) error {
	record := adamant.ReadType(root, problems)
	switch {
	case problems.Count() > 0:
	case record == nil:
		rowf(c.env.Stdout, "%s: ok, enumerations", root.Place().File)
	default:
		rowf(c.env.Stdout, "%s: ok, a packed type of %s and %s", root.Place().File, phrase.Count(record.Type.Size(), "byte"), phrase.Count(len(record.Type.Fields), "field"))
		for i := 0; c.list && i < len(record.Type.Fields); i++ {
			f := &record.Type.Fields[i]
			rowf(c.env.Stdout, "  %s at bit %d: %s", f.Name, f.Offset, f.Accepts())
		}
	}
	return problems.Err()
}

func (c *checker) checkDefinitions(path string) error {
	options := c.definitions
	options.Paths, options.Checking = []string{path}, true
	loaded, err := options.Load(func(notice string) { c.env.notef("%s", notice) })
	if err != nil {
		return err
	}
	rowf(c.env.Stdout, "%s: ok, %s in %s", path, phrase.Count(len(loaded.Products), "data product"), phrase.Count(len(loaded.Shapes), "kind of packet"))
	for i := 0; c.list && i < len(loaded.Products); i++ {
		p := loaded.Products[i]
		rowf(c.env.Stdout, "  +%d %s: %s%s", p.ID, p.Name, p.Product.Name, apidsOf(p))
	}
	for _, p := range loaded.Others {
		rowf(c.env.Stdout, "  %s is not a data product, as %s", p.Name, p.NotProductBecause())
	}
	return nil
}

func apidsOf(p *dictionary.Parameter) (text string) {
	for apid := range p.APIDs.All {
		text += fmt.Sprintf(", APID %d", apid)
	}
	return text
}
