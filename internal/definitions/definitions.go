// Package definitions loads packet definitions into one model, whatever their
// format: Adamant's YAML, XTCE, or the CSV that ccsdspy reads.
package definitions

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/fieldcsv"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/xtce"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
)

// MaxBytes bounds a file of definitions.
const MaxBytes = 32 << 20

// Format is a way of writing definitions.
type Format uint8

// The formats.
const (
	YAML Format = iota
	XTCE
	CSV
)

var yamlStart = regexp.MustCompile(`^(?:[ \t\x{A0}]*(?:#.*)?\n)*[ \t]*(?:---|%YAML|[{\[]|- |["']?[\w-]+["']?[ \t]*:(?:[ \n]|$))`)

// FormatOf tells a file's format by its text.
func FormatOf(text []byte) Format {
	switch start := text[:min(len(text), 64<<10)]; {
	case bytes.HasPrefix(bytes.TrimSpace(start), []byte("<")):
		return XTCE
	case fieldcsv.HasHeader(start) && !bytes.Contains(start, []byte("data_products:")):
		return CSV
	case yamlStart.Match(start) || bytes.Contains(start, []byte(":\n")) || !bytes.ContainsAny(start, ",;\t"):
		return YAML
	}
	return CSV
}

// Options say what to load.
type Options struct {
	Paths []string
	APIDs []byapid.Set // for each CSV in turn
	Time  *timecode.Code
	// Checking lets a CSV go without an APID, as nothing will be decoded.
	Checking bool
}

// Declare declares all the settings.
func (o *Options) Declare(set *settings.Set) {
	set.Paths(&o.Paths, "definitions", "a `FILE` of definitions: Adamant's YAML, XTCE or ccsdspy's CSV")
	o.DeclareReading(set)
}

// DeclareReading declares the settings other than the files.
func (o *Options) DeclareReading(set *settings.Set) {
	set.Repeated("apid", "the APID, `N`, of a CSV's packets: one for each CSV, in order", func(list string) error {
		o.APIDs = append(o.APIDs, byapid.Set{})
		return o.APIDs[len(o.APIDs)-1].AddList(list)
	})
	set.Func("time", "", timecode.Usage, func(text string) (err error) {
		o.Time, err = timecode.Parse(text)
		return err
	})
}

type loader struct {
	*Options
	problems, notices textfile.Problems
	lists             adamant.Lists
	roots             []dictionary.Root
	sheets            int
}

// Load reads the files. Its error lists every mistake, and notice is told what was left out or ignored.
// Products are numbered with Adamant's lists first, and then the other files in order.
func (o *Options) Load(notice func(string)) (*dictionary.Definitions, error) {
	if len(o.Paths) == 0 {
		return nil, errors.New("definitions are needed: give --definitions FILE")
	}
	l := &loader{Options: o}
	l.lists = adamant.Lists{Problems: &l.problems, Time: o.Time}
	for _, path := range o.Paths {
		text, err := textfile.Read(path, MaxBytes)
		if l.problems.Add(err); err == nil {
			l.add(path, text)
		}
	}
	if len(o.APIDs) > l.sheets && l.problems.Count() == 0 {
		l.notices.Add(errors.New("an --apid is left over and has no effect: it is only for a CSV, as other definitions state their own"))
	}
	definitions := dictionary.Compile(append(l.lists.Roots(), l.roots...), &l.problems)
	if len(definitions.Shapes) == 0 && l.problems.Count() == 0 {
		l.problems.Addf(textfile.Place{File: o.Paths[0]}, "no usable packet is defined: it needs fields after the primary header, in a container that is not abstract or refused")
	}
	if l.problems.Count() > 0 {
		return nil, errors.Join(l.notices.Err(), l.problems.Err())
	}
	for _, line := range l.notices.Lines() {
		notice(line)
	}
	return definitions, nil
}

func (l *loader) add(path string, text []byte) {
	switch FormatOf(text) {
	case YAML:
		l.lists.Add(yamlfile.Parse(path, text, &l.problems))
	case XTCE:
		for _, container := range xtce.Read(path, text, l.Time != nil, &l.problems, &l.notices) {
			l.roots = append(l.roots, dictionary.Root{Container: container, Time: l.Time})
		}
	case CSV:
		root := dictionary.Root{Container: fieldcsv.Read(path, text, l.Time != nil, &l.problems, &l.notices), Time: l.Time}
		if l.sheets++; l.sheets <= len(l.APIDs) {
			root.APIDs = &l.APIDs[l.sheets-1]
		} else if missing := fmt.Errorf("%s: a CSV does not say which packets it describes: give --apid N, once for each CSV", path); l.Checking {
			l.notices.Add(missing)
		} else {
			l.problems.Add(missing)
		}
		l.roots = append(l.roots, root)
	}
}
