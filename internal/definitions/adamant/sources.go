package adamant

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// maxEntries bounds the files and folders that are looked at below all the folders of types.
const maxEntries = 1 << 18

// fileKind is what a file holds, as its name says: NAME.KIND.yaml, or NAME.ads.
type fileKind string

const (
	recordFile        fileKind = "record"
	arrayFile         fileKind = "array"
	enumsFile         fileKind = "enums"
	configurationFile fileKind = "configuration"
	// defaultsFile is the configuration that a checkout comes with, for a project to copy.
	defaultsFile fileKind = "defaults"
	// specificationFile is an Ada package that was written by hand.
	specificationFile fileKind = "ads"
)

// The configurations are listed as if they were packages, under names that no package can have.
const (
	configurationName = "*.configuration.yaml"
	defaultsName      = "*.configuration.yaml.original"
)

// wordSizes name the folders that hold a type in one form for each kind of processor.
var wordSizes = []string{"32bit", "64bit"}

// source is a file that may declare a package.
type source struct {
	path string
	kind fileKind
	rank int // 0 in the first folder, and then 1 and up for each folder of --types in turn
}

// sources knows where each package is declared.
type sources struct {
	byName   map[string][]source // by lower-case name, in order of rank
	wordSize string              // one of wordSizes, if a folder that the user named is in one
	entries  int                 // of maxEntries
}

// findSources lists the files in one folder, and those in and below some others.
func findSources(folder string, others []string, problems *textfile.Problems) *sources {
	s := &sources{byName: map[string][]source{}}
	entries, _ := os.ReadDir(folder) // If it cannot be listed, its types are reported as missing.
	for _, entry := range entries {
		s.add(filepath.Join(folder, entry.Name()), 0)
	}
	s.noteWordSize(folder)
	for i, other := range others {
		problems.Add(s.walk(other, i+1))
		s.noteWordSize(other)
	}
	return s
}

func (s *sources) walk(folder string, rank int) error {
	if info, err := os.Stat(folder); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: there is no such folder: check the path after --types", folder)
	}
	return fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, filepath.FromSlash(name))
		s.entries++
		switch {
		case err != nil:
			return textfile.Explain(path, err)
		case s.entries > maxEntries:
			return fmt.Errorf("%s: --types leads to over %d files: name the folders that hold types",
				folder, maxEntries)
		case !entry.IsDir():
			s.add(path, rank)
		case name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		}
		return nil
	})
}

func (s *sources) add(path string, rank int) {
	if name, kind, ok := splitFileName(filepath.Base(path)); ok {
		s.byName[name] = append(s.byName[name], source{path: path, kind: kind, rank: rank})
	}
}

func (s *sources) noteWordSize(folder string) {
	s.wordSize = cmp.Or(s.wordSize, wordSizeOf(folder))
}

// wordSizeOf returns the one of wordSizes that a folder is called, or "".
func wordSizeOf(folder string) string {
	if absolute, err := filepath.Abs(folder); err == nil && slices.Contains(wordSizes, filepath.Base(absolute)) {
		return filepath.Base(absolute)
	}
	return ""
}

// splitFileName returns, in lower case, the package that a file declares.
func splitFileName(fileName string) (name string, kind fileKind, ok bool) {
	name, extension, _ := strings.Cut(strings.ToLower(fileName), ".")
	switch strings.Replace(extension, ".yml", ".yaml", 1) {
	case "record.yaml":
		return name, recordFile, true
	case "array.yaml":
		return name, arrayFile, true
	case "enums.yaml":
		return name, enumsFile, true
	case "configuration.yaml":
		return configurationName, configurationFile, true
	case "configuration.yaml.original":
		return defaultsName, defaultsFile, true
	case "ads":
		return strings.ReplaceAll(name, "-", "."), specificationFile, true // A child package's file has a dash.
	}
	return "", "", false
}

// choose returns the file of a package that a file in some folder names. It is not found if there is none.
//
// A checkout declares some packages more than once: for each word size, in tests, and as the Ada that it generates.
// Each preference below narrows the candidates, unless it would leave none. If several remain, that is an error.
func (s *sources) choose(name, namedFrom string) (chosen source, found bool, err error) {
	candidates := s.byName[strings.ToLower(name)]
	if len(candidates) == 0 {
		return source{}, false, nil
	}
	for _, preferred := range []func(source) bool{
		func(c source) bool { return c.kind != specificationFile },
		func(c source) bool { return c.rank == candidates[0].rank },
		func(c source) bool { return filepath.Dir(c.path) == namedFrom },
		func(c source) bool { return s.wordSize != "" && wordSizeOf(filepath.Dir(c.path)) == s.wordSize },
		isOnBuildPath,
	} {
		if len(candidates) == 1 {
			break
		}
		kept := slices.DeleteFunc(slices.Clone(candidates), func(c source) bool { return !preferred(c) })
		if len(kept) > 0 {
			candidates = kept
		}
	}
	first := candidates[0]
	if len(candidates) == 1 {
		return first, true, nil
	}
	if filepath.Dir(first.path) == filepath.Dir(candidates[1].path) {
		return source{}, false, fmt.Errorf("%s is in both %s and %s: remove one", name, first.path, candidates[1].path)
	}
	return source{}, false, fmt.Errorf("%s is in both %s and %s: give the right one's folder as the first --types",
		name, first.path, candidates[1].path)
}

// isOnBuildPath reports whether a file's folder has one of the marks, such as .all_path, that Adamant builds from.
func isOnBuildPath(c source) bool {
	entries, _ := os.ReadDir(filepath.Dir(c.path))
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		return strings.HasPrefix(entry.Name(), ".") && strings.HasSuffix(entry.Name(), "_path")
	})
}
