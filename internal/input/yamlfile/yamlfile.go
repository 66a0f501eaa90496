// Package yamlfile reads the YAML that people write, so that each mistake can be
// reported with its line and all of them in one run. Start with Load, which gives a Node.
package yamlfile

import (
	"bytes"
	"errors"
	"io"

	"go.yaml.in/yaml/v3"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

const (
	// MaxBytes bounds a YAML file.
	MaxBytes = 8 << 20
	// MaxDepth bounds its nesting, and maxNodes its size with aliases written out.
	MaxDepth = 64
	maxNodes = 4 << 20
)

// Load reads a file. If that fails it records why, and the node is absent.
// notices is told if its encoding had to be assumed.
func Load(path string, problems, notices *textfile.Problems) Node {
	text, err := textfile.ReadTyped(path, MaxBytes, notices)
	if err != nil {
		problems.Add(err)
		return Absent(path, problems)
	}
	return Parse(path, text, problems)
}

// Absent returns the node of a file that could not be read.
func Absent(path string, problems *textfile.Problems) Node {
	return Node{file: path, problems: problems}
}

// Parse is Load for text that textfile has read.
func Parse(path string, text []byte, problems *textfile.Problems) Node {
	absent := Absent(path, problems)
	wholeFile := textfile.Place{File: path}
	if len(text) > MaxBytes {
		problems.Addf(wholeFile, "the file is over the limit of %d bytes for YAML: split it", MaxBytes)
		return absent
	}
	first, second, err := firstTwoDocuments(text)
	switch {
	case err != nil:
		problems.Add(explain(path, text, err))
	case isEmpty(first):
		problems.Addf(wholeFile, "the file is empty: check that it is the right one")
	case !isEmpty(second):
		problems.Addf(textfile.Place{File: path, Line: second.Line},
			"a second YAML document starts here: remove the ---, or move it to a file of its own")
	case expandedSize(first, 0, map[*yaml.Node]int{}) > maxNodes:
		problems.Addf(wholeFile,
			"the file nests over %d deep, or its aliases make it endless or huge: write it out plainly", MaxDepth)
	default:
		return absent.child(first.Content[0])
	}
	return absent
}

// firstTwoDocuments leaves a document empty if the text ends before it.
func firstTwoDocuments(text []byte) (first, second *yaml.Node, err error) {
	first, second = new(yaml.Node), new(yaml.Node)
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err = decoder.Decode(first)
	if err == nil {
		err = decoder.Decode(second)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return first, second, err
}

func isEmpty(document *yaml.Node) bool {
	return len(document.Content) == 0 || isNull(document.Content[0])
}

// expandedSize counts nodes as if aliases were written out, and passes maxNodes if they nest too deep.
// anchors keeps the size of each anchored node that has been counted to its end.
func expandedSize(node *yaml.Node, depth int, anchors map[*yaml.Node]int) int {
	const tooMany = maxNodes + 1
	if node.Kind == yaml.AliasNode {
		if size, finished := anchors[node.Alias]; finished {
			return size
		}
		return tooMany // The alias is inside its own anchor.
	}
	if depth > MaxDepth {
		return tooMany
	}
	size := 1
	for _, child := range node.Content {
		size += expandedSize(child, depth+1, anchors)
		if size > maxNodes {
			break
		}
	}
	if node.Anchor != "" {
		anchors[node] = size
	}
	return size
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }
