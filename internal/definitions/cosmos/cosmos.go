// Package cosmos reads the text in which OpenC3 COSMOS defines packets: a file, a target's folder or a plugin's.
// It runs no Ruby and no Python.
//
// Start reading at NewReader. The text passes through these steps:
//
//   - folders.go and plugin.go find the targets, and the files of each in order.
//   - erb.go puts in the values of plain names, and marks what depends on other Ruby.
//   - statement.go makes keywords and words of the lines, and block.go groups those by packet.
//   - telemetry.go, item.go and meaning.go obey the keywords of a packet of telemetry.
//   - field.go, layout.go and identify.go turn the packets into a dictionary's containers.
//   - commands.go and the files command_*.go read the blocks of commands, from ReadCommands.
package cosmos

import (
	"bytes"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

var (
	packetLine = regexp.MustCompile(`(?im)^[ \t]*(?:` +
		`(?:TELEMETRY|COMMAND)[ \t]+(?:\S+[ \t]+\S+[ \t]+["']?(?:BIG|LITTLE)_ENDIAN\b|.*<%)|` +
		`SELECT_(?:TELEMETRY|COMMAND)[ \t])`)
	itemLine = regexp.MustCompile(`(?im)^[ \t]*(?:APPEND_|ID_|ARRAY_)*(?:ITEM|PARAMETER)` +
		`[ \t]+\S+(?:[ \t]+-?\d\w*)+[ \t]+(?:U?INT|FLOAT|STRING|BLOCK)\b`)
	xmlStart = regexp.MustCompile(`^\s*<[^%]`)
)

// Recognize knows COSMOS text by a line that starts a packet or defines an item, unless XML only quotes it.
func Recognize(start []byte) dictionary.Likeness {
	if !xmlStart.Match(start) && (packetLine.Match(start) || itemLine.Match(start)) {
		return dictionary.Certain
	}
	return dictionary.Unlike
}

// InFolder reports whether a file that was met in a folder may matter to COSMOS' definitions.
func InFolder(path string, start []byte) bool {
	name := filepath.Base(path)
	if !strings.EqualFold(filepath.Ext(name), ".txt") {
		return false
	}
	return name == targetFile || name == pluginFile || targetFolderOf(path) != "" || packetLine.Match(start)
}

// NewReader returns a reader that gives one root, with the packets of all targets.
func NewReader(reading dictionary.Reading) dictionary.Reader {
	return func(files []dictionary.File) []*dictionary.Root {
		if !withinLimit(files, reading.Problems) {
			return nil
		}
		d := &database{Reading: reading, byName: map[packetName]*packet{}}
		for _, s := range findSources(files, reading) {
			for _, b := range blocksOf(statementsOf(s.File, s.values), reading) {
				d.readBlock(b, s.target)
			}
		}
		if len(d.packets) == 0 {
			return nil
		}
		return []*dictionary.Root{d.root(files[0].Path)}
	}
}

// maxLines bounds the lines of all files together, as a line takes far more memory than its bytes do.
const maxLines = 1 << 21

// withinLimit records a problem at the file with which some files pass maxLines.
func withinLimit(files []dictionary.File, problems *textfile.Problems) bool {
	lines := 0
	for _, file := range files {
		lines += bytes.Count(file.Text, []byte("\n"))
		if lines > maxLines {
			problems.Addf(textfile.Place{File: file.Path},
				"with this file, COSMOS text passes the limit of %d lines: load fewer targets", maxLines)
			return false
		}
	}
	return true
}
