// Package definitions loads packet definitions, whatever their format, into one model.
package definitions

import (
	"errors"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/model"
	"github.com/umbilical-ccsds/umbilical/internal/settings"
	"github.com/umbilical-ccsds/umbilical/internal/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/timecode"
	"github.com/umbilical-ccsds/umbilical/internal/yamlfile"
)

// Options say what to load.
type Options struct {
	Paths    []string
	Checking bool
	Time     *timecode.Code
}

// Declare declares the settings.
func (o *Options) Declare(set *settings.Set) {
	set.Paths(&o.Paths, "definitions", "a `FILE` of definitions")
}

// Load reads the files.
func (o *Options) Load(notice func(string)) (*model.Definitions, error) {
	if len(o.Paths) == 0 {
		return nil, errors.New("definitions are needed: give --definitions FILE")
	}
	var problems textfile.Problems
	lists := adamant.Lists{Problems: &problems, Time: o.Time}
	for _, path := range o.Paths {
		lists.Add(yamlfile.Load(path, &problems))
	}
	return model.Compile(lists.Roots(), &problems), problems.Err()
}

const MaxBytes = 64 << 20
const YAML = 0

func FormatOf([]byte) int                       { return YAML }
func (o *Options) DeclareReading(*settings.Set) {}
