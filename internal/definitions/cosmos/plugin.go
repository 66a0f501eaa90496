package cosmos

import (
	"path/filepath"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// install gives the targets of a plugin the names and the variables that its plugin.txt has, and empties those that
// it does not list. A TARGET line counts even if Ruby governs it, as that is how a plugin makes a target optional.
func (f *finder) install(plugin dictionary.File) {
	values := f.variablesOf(plugin)
	folder := filepath.Join(absolute(filepath.Dir(plugin.Path)), targetsFolder)
	listed := map[*target]bool{}
	listIsWhole := true
	for _, s := range statementsOf(plugin, values) {
		if s.keyword != "TARGET" || len(s.arguments) == 0 {
			continue
		}
		t := f.byFolder[filepath.Join(folder, s.arguments[0].text)]
		switch {
		case t == nil: // Ruby names it, or it has no definitions.
			listIsWhole = false
		case listed[t]:
			f.Notices.Addf(s.place, "the folder %s is read only once, as %s: nothing in its packets tells "+
				"one target from the other", s.arguments[0].text, t.name)
		case len(s.arguments) > 1 && !s.arguments[1].isUnknown():
			t.name = s.arguments[1].upper()
		}
		listed[t] = true
	}
	for _, t := range f.targets {
		if filepath.Dir(t.folder) != folder {
			continue
		}
		t.values = values
		if !listed[t] && len(listed) > 0 && listIsWhole {
			t.files, t.list = nil, nil
			f.Notices.Addf(textfile.Place{File: plugin.Path}, "no TARGET line names the folder %s, "+
				"so it is passed over: give that folder by itself to load it", filepath.Base(t.folder))
		}
	}
}

// variablesOf returns the values of --define, and for other names the defaults of a plugin's VARIABLE lines.
func (f *finder) variablesOf(plugin dictionary.File) lookUp {
	defaults := map[string]string{}
	for _, s := range statementsOf(plugin, f.defined) {
		if s.keyword != "VARIABLE" || s.check("NAME VALUE...") != nil {
			continue
		}
		var words []string
		for _, w := range s.arguments[1:] {
			words = append(words, w.text)
		}
		defaults[s.arguments[0].text] = strings.Join(words, " ")
	}
	return func(name string) (string, bool) {
		if value, found := f.defined(name); found {
			return value, true
		}
		value, found := defaults[name]
		return value, found
	}
}
