// Package definitions loads packet definitions into one dictionary, whatever their format.
// Start reading at Options.Load, and then at the list in formats.go.
//
// It heads the wing that knows what the bytes of a mission's packets mean:
//
//   - dictionary is the form that every format is read into, with its compiler and its decoder.
//   - adamant, xtce and fieldcsv each read one format.
//   - paramtable builds and shows parameter tables, whose layout is one of Adamant's records.
//
// The wing may use component, packet, input and system. It knows nothing of ports or services.
package definitions

import (
	"errors"
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
)

// MaxBytes bounds a file of definitions.
const MaxBytes = 32 << 20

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
	set.Paths(&o.Paths, "definitions", "a `FILE` of definitions: "+formatNames())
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

// Load reads the files. Its error lists every mistake, and notice is told what was left out or ignored.
// Products are numbered with Adamant's lists first, and then the other files in order.
func (o *Options) Load(notice func(string)) (*dictionary.Definitions, error) {
	if len(o.Paths) == 0 {
		return nil, errors.New("definitions are needed: give --definitions FILE")
	}
	l := &loader{Options: o}
	roots := l.readFiles()
	if len(o.APIDs) > l.apidsAskedFor && l.problems.Count() == 0 {
		l.notices.Add(errors.New("an --apid is left over and has no effect: " +
			"it is only for a CSV, as other definitions state their own"))
	}
	compiled := dictionary.Compile(roots, &l.problems)
	if len(compiled.Shapes) == 0 && l.problems.Count() == 0 {
		l.problems.Addf(textfile.Place{File: o.Paths[0]}, "no usable packet is defined: "+
			"it needs fields after the primary header, in a container that is not abstract or refused")
	}
	if l.problems.Count() > 0 {
		return nil, errors.Join(l.notices.Err(), l.problems.Err())
	}
	for _, line := range l.notices.Lines() {
		notice(line)
	}
	return compiled, nil
}

// loader is the state of one Load.
type loader struct {
	*Options
	problems, notices textfile.Problems
	apidsAskedFor     int // how many files have needed an --apid
}

// readFiles returns the roots of all the files, in the order that their products are to be numbered.
func (l *loader) readFiles() []*dictionary.Root {
	reading := dictionary.Reading{Time: l.Time, Problems: &l.problems, Notices: &l.notices, APIDsFor: l.nextAPIDs}
	readers := map[Format]dictionary.Reader{}
	for _, f := range formats {
		readers[f.name] = f.newReader(reading)
	}
	var first, rest []*dictionary.Root
	for _, path := range l.Paths {
		text, err := textfile.Read(path, MaxBytes)
		if err != nil {
			l.problems.Add(err)
			continue
		}
		f := recognize(text)
		roots := readers[f.name](path, text)
		if f.numberedFirst {
			first = append(first, roots...)
		} else {
			rest = append(rest, roots...)
		}
	}
	return append(first, rest...)
}

// nextAPIDs gives a file the next --apid. It returns nil after recording that none is left.
func (l *loader) nextAPIDs(path string) *byapid.Set {
	next := l.apidsAskedFor
	l.apidsAskedFor++
	if next < len(l.APIDs) {
		return &l.APIDs[next]
	}
	missing := fmt.Errorf("%s: a CSV does not say which packets it describes: give --apid N, once for each CSV", path)
	if l.Checking {
		l.notices.Add(missing)
	} else {
		l.problems.Add(missing)
	}
	return nil
}
