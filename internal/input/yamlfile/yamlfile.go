// Package yamlfile reads the YAML that people write, so that each mistake can be
// reported with its line and all of them in one run.
package yamlfile

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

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
func Load(path string, problems *textfile.Problems) Node {
	text, err := textfile.Read(path, MaxBytes)
	if err != nil {
		problems.Add(err)
		return Node{file: path, problems: problems}
	}
	return Parse(path, text, problems)
}

var syntaxError = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

// Parse is Load for text that textfile has read.
func Parse(path string, text []byte, problems *textfile.Problems) Node {
	absent, whole := Node{file: path, problems: problems}, textfile.Place{File: path}
	if len(text) > MaxBytes {
		problems.Addf(whole, "the file is over the limit of %d bytes for YAML: split it", MaxBytes)
		return absent
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err := decoder.Decode(&document)
	if err == nil {
		if err = decoder.Decode(&second); errors.Is(err, io.EOF) {
			err = nil
		}
	}
	switch {
	case errors.Is(err, io.EOF) || err == nil && isNull(document.Content[0]):
		problems.Addf(whole, "the file is empty: check that it is the right one")
	case err != nil:
		problems.Add(explain(path, text, err))
	case len(second.Content) > 0 && !isNull(second.Content[0]):
		problems.Addf(textfile.Place{File: path, Line: second.Line}, "a second YAML document starts here: remove the ---, or move it to a file of its own")
	case weigh(&document, 0, map[*yaml.Node]int{}) > maxNodes:
		problems.Addf(whole, "the file nests over %d deep, or its aliases make it endless or huge: write it out plainly", MaxDepth)
	default:
		return absent.child(document.Content[0])
	}
	return absent
}

func explain(path string, text []byte, err error) error {
	problem := textfile.Problem{File: path, Text: err.Error()}
	if m := syntaxError.FindStringSubmatch(problem.Text); m != nil {
		problem.Line, _ = strconv.Atoi(m[1])
		problem.Text = m[2]
	}
	fix := "check the indentation and the quotes here and on the next lines"
	for i, line := range strings.Split(string(text), "\n") {
		if i+2 < problem.Line || i > problem.Line {
			continue // The parser notices a fault within a line of it.
		}
		if cause := strayCharacters(line); cause != "" {
			problem.Line, fix = i+1, cause
			break
		}
	}
	problem.Text = "this is not valid YAML (" + problem.Text + "): " + fix
	return problem
}

// strayCharacters names what pasting or an editor has left in a line, with the fix, or returns "".
func strayCharacters(line string) string {
	content := strings.TrimLeft(line, " \t")
	switch {
	case strings.Contains(line[:len(line)-len(content)], "\t"):
		return "this line is indented with a tab: use spaces"
	case strings.HasPrefix(content, "\u00A0") || strings.Contains(content, ":\u00A0"):
		return "this line has a no-break space: use plain spaces"
	case strings.HasPrefix(content, "```"):
		return "this line is a Markdown fence: remove it"
	}
	return ""
}

// weigh counts nodes as if aliases were written out, and passes maxNodes if they nest too deep.
func weigh(node *yaml.Node, depth int, anchors map[*yaml.Node]int) int {
	if node.Kind == yaml.AliasNode {
		if weight, finished := anchors[node.Alias]; finished {
			return weight
		}
		return maxNodes + 1
	}
	if depth > MaxDepth {
		return maxNodes + 1
	}
	weight := 1
	for _, child := range node.Content {
		if weight += weigh(child, depth+1, anchors); weight > maxNodes {
			break
		}
	}
	if node.Anchor != "" {
		anchors[node] = weight
	}
	return weight
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }
