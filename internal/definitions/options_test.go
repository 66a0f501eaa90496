package definitions_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func declared() (*definitions.Options, *settings.Set) {
	options, set := new(definitions.Options), settings.New()
	options.Declare(set)
	return options, set
}

func TestValuesInTheEnvironmentMayHoldSpaces(t *testing.T) {
	options, set := declared()
	environment := map[string]string{
		"UMBILICAL_DEFINE": "name=My target;A::B=x=y;empty=",
		"UMBILICAL_TIME":   "cuc, epoch=gps, apid=1;cds,apid=2",
	}
	testkit.OK(t, set.ReadEnvironment(func(name string) string { return environment[name] }))
	testkit.Equal(t, "the values", options.Defines, map[string]string{"name": "My target", "A::B": "x=y", "empty": ""})
	testkit.Equal(t, "APID 2 has a time", options.Time.For(2) != nil, true)
	testkit.Equal(t, "APID 3 has a time", options.Time.For(3) != nil, false)
}

func TestMistakesInOptions(t *testing.T) {
	options, set := declared()
	testkit.Says(t, set.Apply("define", "name", ""), "write NAME=VALUE")
	testkit.OK(t, set.Apply("define", "a=1", ""))
	testkit.Says(t, set.Apply("define", "a=2", ""), `a is already defined as "1"`)

	testkit.OK(t, set.Apply("types", "nowhere", ""))
	_, _, err := load(t, *options, list("A", 1))
	testkit.Says(t, err, "nowhere: there is no such folder")
}
