package adamant

import (
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
)

// configuration is a project's variables, such as the sizes of its buffers. YAML has them as {{ name }}, and Ada
// as Configuration.Name. Its file is read when one is first needed.
type configuration struct {
	reading dictionary.Reading
	sources *sources

	values     map[string]yamlfile.Node // by lower-case name; nil until the file is read
	isDefaults bool                     // the values are Adamant's own, which the project may have changed
}

// lookUp returns a variable's value from --define, or else from the configuration's file.
func (c *configuration) lookUp(name string) (string, error) {
	name = strings.ToLower(name)
	if value, defined := c.reading.Defines[name]; defined {
		return value, nil
	}
	if c.values == nil {
		if err := c.read(); err != nil {
			return "", err
		}
	}
	value := c.values[name]
	if !value.Present() {
		return "", fmt.Errorf("%s has no value: give --define %[1]s=VALUE, "+
			"or --types with the folder of the project's NAME.configuration.yaml", name)
	}
	if c.isDefaults {
		c.reading.Notices.Addf(value.Place(), "%s is taken to be Adamant's default, %s: if the project has another, "+
			"give --types with the folder of its NAME.configuration.yaml", name, value.Word())
	}
	return value.Word(), nil
}

func (c *configuration) read() error {
	chosen, found, err := c.sources.choose(configurationName, "")
	if !found && err == nil {
		chosen, found, err = c.sources.choose(defaultsName, "")
	}
	if err != nil {
		return err
	}
	c.values = map[string]yamlfile.Node{}
	if !found {
		return nil
	}
	c.isDefaults = chosen.kind == defaultsFile
	text, ok := c.reading.ReadFile(chosen.path)
	if !ok {
		return nil
	}
	for _, entry := range yamlfile.Parse(chosen.path, text, c.reading.Problems).Entries() {
		c.values[strings.ToLower(entry.Key)] = entry.Value
	}
	return nil
}
