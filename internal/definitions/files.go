package definitions

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

const (
	// MaxFiles bounds the files of a database.
	MaxFiles = 4096
	// MaxBytes bounds their sizes together.
	MaxBytes = 256 << 20
	// maxEntries bounds the files and folders that are looked at in the search for those.
	maxEntries = 100_000
)

// source is a file of the database, with its format.
type source struct {
	dictionary.File
	format *format
}

// gatherer finds and reads the files of one database, within its limits.
type gatherer struct {
	problems, notices *textfile.Problems

	sources    []source
	passedOver []string // files in a folder that hold no definitions

	met       map[string]bool // the real paths of the sources and of the folders that were listed
	named     map[string]bool // those of the sources that the user named
	sizes     map[string]int  // of the files that have counted against the limits, by real path
	bytes     int             // of MaxBytes
	entries   int             // of maxEntries
	overLimit bool            // one was passed, and that has been reported
}

func newGatherer(problems, notices *textfile.Problems) *gatherer {
	return &gatherer{
		problems: problems,
		notices:  notices,
		met:      map[string]bool{},
		named:    map[string]bool{},
		sizes:    map[string]int{},
	}
}

// realPath is the same for all the ways of naming one file.
func realPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return path
}

// add takes a file or a folder that the user named.
func (g *gatherer) add(path string) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		g.addFolder(path)
		return
	}
	if text, ok := g.read(path); ok {
		g.addSource(dictionary.File{Path: path, Text: text}, recognize(text))
	}
}

// addSource takes a file once, however many times it is named or found, unless its format has a use for repeats.
func (g *gatherer) addSource(file dictionary.File, f *format) {
	identity := realPath(file.Path)
	named := file.Folder == ""
	namedAgain := f.takesAPID && named && g.named[identity]
	if g.met[identity] && !namedAgain {
		return
	}
	g.met[identity] = true
	g.named[identity] = named
	g.sources = append(g.sources, source{File: file, format: f})
}

// addFolder takes the files under a folder that some format claims.
func (g *gatherer) addFolder(folder string) {
	if g.met[realPath(folder)] {
		return
	}
	paths := g.list(folder)
	slices.SortFunc(paths, func(a, b string) int { return strings.Compare(filepath.ToSlash(a), filepath.ToSlash(b)) })
	problemsBefore := g.problems.Count()
	claimed := false
	for _, path := range paths {
		if g.overLimit {
			return
		}
		start, err := textfile.ReadStart(path, sampleBytes)
		if err != nil {
			g.problems.Add(err) // It may hold definitions.
			continue
		}
		f := claim(path, start)
		if f == nil {
			g.passedOver = append(g.passedOver, path)
			continue
		}
		claimed = true
		if text, ok := g.read(path); ok {
			g.addSource(dictionary.File{Path: path, Text: text, Folder: folder}, f)
		}
	}
	if !claimed && g.problems.Count() == problemsBefore {
		g.problems.Addf(textfile.Place{File: folder},
			"no file in this folder holds definitions in %s: name a file to be told what it lacks", formatNames())
	}
}

// list returns the ordinary files under a folder. It follows links, to each folder once. It leaves out what is
// hidden, such as .git or an editor's swap file, and the backups that editors leave.
func (g *gatherer) list(folder string) (paths []string) {
	identity := realPath(folder)
	if g.met[identity] {
		return nil
	}
	g.met[identity] = true
	entries, err := os.ReadDir(folder)
	if err != nil {
		g.problems.Add(textfile.Explain(folder, err))
	}
	g.entries += len(entries)
	if g.entries > maxEntries {
		g.passLimit(folder, fmt.Sprintf("%d files and folders to look through", maxEntries))
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		switch mode := modeOf(path, entry); {
		case g.overLimit:
			return nil
		case strings.HasPrefix(entry.Name(), "."):
		case mode.IsDir():
			paths = append(paths, g.list(path)...)
		case mode.IsRegular() && !isBackup(entry.Name()):
			paths = append(paths, path)
		default:
			g.passedOver = append(g.passedOver, path)
		}
	}
	return paths
}

// modeOf returns the type of an entry, or of what it links to if that exists.
func modeOf(path string, entry fs.DirEntry) fs.FileMode {
	if entry.Type()&fs.ModeSymlink != 0 {
		if info, err := os.Stat(path); err == nil {
			return info.Mode()
		}
	}
	return entry.Type()
}

func isBackup(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return strings.HasSuffix(name, "~") || extension == ".bak" || extension == ".orig"
}

// read returns a file's text, or false after recording why not.
func (g *gatherer) read(path string) ([]byte, bool) {
	if g.overLimit {
		return nil, false
	}
	identity := realPath(path)
	earlierBytes, again := g.sizes[identity]
	room := MaxBytes - g.bytes + earlierBytes
	if !again && len(g.sizes) == MaxFiles {
		g.passLimit(path, fmt.Sprintf("%d files", MaxFiles))
		return nil, false
	}
	if info, err := os.Stat(path); err == nil && info.Size() > int64(room) {
		g.passLimit(path, fmt.Sprintf("%d MiB", MaxBytes>>20))
		return nil, false
	}
	data, err := textfile.ReadBytes(path, room)
	if err != nil {
		g.problems.Add(err)
		return nil, false
	}
	g.sizes[identity] = len(data)
	g.bytes += len(data) - earlierBytes
	text, err := textfile.DecodeTyped(path, data, g.notices)
	g.problems.Add(err)
	return text, err == nil
}

func (g *gatherer) passLimit(path, limit string) {
	if !g.overLimit {
		g.problems.Addf(textfile.Place{File: path},
			"with this, the definitions pass the limit of %s: name only the folders that are needed", limit)
	}
	g.overLimit = true
}
