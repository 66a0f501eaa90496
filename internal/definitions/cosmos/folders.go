package cosmos

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// The names that give a folder its meaning.
const (
	definitionsFolder = "cmd_tlm"
	targetFile        = "target.txt"
	pluginFile        = "plugin.txt"
	targetsFolder     = "targets"
)

// source is a file of definitions, with what its place says of it.
type source struct {
	dictionary.File
	target string // "" if it is in no target's folder
	values lookUp
}

// target is a folder that holds cmd_tlm, or a file that is in no such folder.
type target struct {
	folder string // absolute; "" for such a file
	name   string // in upper case
	files  []dictionary.File
	list   *dictionary.File // its target.txt, if it has one and the user gave a folder
	values lookUp
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// targetFolderOf returns the absolute path of the folder whose cmd_tlm a file lies under, or "".
func targetFolderOf(path string) string {
	folder := filepath.Dir(absolute(path))
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if filepath.Base(folder) == definitionsFolder {
			return filepath.Dir(folder)
		}
	}
	return ""
}

// finder sorts files into targets and plugins.
type finder struct {
	dictionary.Reading
	targets  []*target // in the order that they were met
	byFolder map[string]*target
	plugins  []dictionary.File
}

// findSources returns the files that hold definitions, in the order that they are to be read.
func findSources(files []dictionary.File, reading dictionary.Reading) (sources []source) {
	f := &finder{Reading: reading, byFolder: map[string]*target{}}
	for _, file := range files {
		f.add(file)
	}
	for _, plugin := range f.plugins {
		f.install(plugin)
	}
	for _, t := range f.targets {
		if t.folder == "" && f.isInATarget(t.files[0]) {
			continue
		}
		for _, file := range f.filesOf(t) {
			if !isPartial(file.Path) {
				sources = append(sources, source{File: file, target: t.name, values: t.lookUp})
			} else if file.Folder == "" {
				f.Notices.Addf(textfile.Place{File: file.Path}, "a name that starts with _ is that of a partial, "+
					"which COSMOS passes over: rename the file if it holds whole packets")
			}
		}
	}
	return sources
}

// isXTCE reports whether COSMOS would take a file for XTCE, which that format's own reader finds in the folder.
func isXTCE(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".xtce" || extension == ".xml"
}

func isPartial(path string) bool { return strings.HasPrefix(filepath.Base(path), "_") }

func (f *finder) add(file dictionary.File) {
	name := filepath.Base(file.Path)
	folder := targetFolderOf(file.Path)
	switch {
	case folder != "":
		t := f.targetIn(folder)
		t.files = append(t.files, file)
	case name == pluginFile && file.Folder != "":
		f.plugins = append(f.plugins, file)
	case name == targetFile && file.Folder != "" && !packetLine.Match(file.Text):
		f.targetIn(absolute(filepath.Dir(file.Path))).list = &file
	default:
		f.targets = append(f.targets, &target{files: []dictionary.File{file}, values: f.defined})
	}
}

func (f *finder) targetIn(folder string) *target {
	if f.byFolder[folder] == nil {
		f.byFolder[folder] = &target{folder: folder, name: strings.ToUpper(filepath.Base(folder)), values: f.defined}
		f.targets = append(f.targets, f.byFolder[folder])
	}
	return f.byFolder[folder]
}

// defined returns what --define gave.
func (f *finder) defined(name string) (string, bool) {
	value, found := f.Defines[name]
	return value, found
}

// lookUp adds the one name that COSMOS itself gives the files of a target.
func (t *target) lookUp(name string) (string, bool) {
	value, found := t.values(name)
	if !found && t.name != "" && (name == "target_name" || name == "@target_name") {
		return t.name, true
	}
	return value, found
}

// isInATarget reports whether a file was met within a target's folder, where only cmd_tlm holds definitions.
func (f *finder) isInATarget(file dictionary.File) bool {
	folder := filepath.Dir(absolute(file.Path))
	for ; file.Folder != "" && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if t := f.byFolder[folder]; t != nil && len(t.files) > 0 {
			return true
		}
	}
	return false
}

// filesOf returns the files that a target's target.txt lists, or else all of them.
func (f *finder) filesOf(t *target) (listed []dictionary.File) {
	list := f.listOf(t)
	if list == nil {
		return t.files
	}
	statements := slices.DeleteFunc(statementsOf(*list, t.lookUp), func(s statement) bool {
		return s.keyword != "TELEMETRY" && s.keyword != "COMMANDS"
	})
	if len(statements) == 0 {
		return t.files
	}
	read := map[string]bool{}
	for _, s := range statements {
		path, why := listedPath(&s)
		why.costs(f.Reading, dictionary.OmittedFile, "that this line names")
		if why != nil || read[path] || isXTCE(path) {
			continue
		}
		read[path] = true
		if text, ok := f.ReadFile(path); ok {
			listed = append(listed, dictionary.File{Path: path, Text: text, Folder: list.Folder})
		}
	}
	if !withinLimit(listed, f.Problems) { // They need not be among the files that were counted.
		return nil
	}
	return listed
}

// listOf returns a target's target.txt, or nil. If the user gave its cmd_tlm, that file lies just outside it.
func (f *finder) listOf(t *target) *dictionary.File {
	if t.list != nil || t.folder == "" || len(t.files) == 0 {
		return t.list
	}
	given := t.files[0].Folder
	if given == "" || filepath.Base(absolute(given)) != definitionsFolder {
		return nil
	}
	path := filepath.Join(given, "..", targetFile)
	if _, err := os.Stat(path); err != nil {
		return nil
	}
	text, _ := f.ReadFile(path) // It reports its own failure.
	return &dictionary.File{Path: path, Text: text, Folder: given}
}

// listedPath returns the file that a line of target.txt names.
func listedPath(s *statement) (string, *fault) {
	if why := s.check("FILE"); why != nil {
		return "", why
	}
	name := filepath.FromSlash(s.arguments[0].text)
	path := filepath.Join(filepath.Dir(s.place.File), definitionsFolder, name)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", faultf(s.place, causeNoFile, "there is no file %s: correct the name", path)
	}
	return path, nil
}
