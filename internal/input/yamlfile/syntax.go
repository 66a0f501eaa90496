package yamlfile

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

const noBreakSpace = "\u00A0"

var syntaxError = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

// explain turns the parser's error into a problem with a line and a fix.
func explain(path string, text []byte, err error) error {
	problem := textfile.Problem{File: path, Text: err.Error()}
	if match := syntaxError.FindStringSubmatch(problem.Text); match != nil {
		problem.Line, _ = strconv.Atoi(match[1])
		problem.Text = match[2]
	}
	fix := "check the indentation and the quotes here and on the next lines"
	for i, line := range strings.Split(string(text), "\n") {
		number := i + 1
		if number < problem.Line-1 || number > problem.Line+1 {
			continue // The parser notices a fault within a line of it.
		}
		if cause := strayCharacters(line); cause != "" {
			problem.Line = number
			fix = cause
			break
		}
	}
	problem.Text = "this is not valid YAML (" + problem.Text + "): " + fix
	return problem
}

// strayCharacters names what pasting or an editor has left in a line, with the fix, or returns "".
func strayCharacters(line string) string {
	content := strings.TrimLeft(line, " \t")
	indentation := line[:len(line)-len(content)]
	switch {
	case strings.Contains(indentation, "\t"):
		return "this line is indented with a tab: use spaces"
	case strings.HasPrefix(content, noBreakSpace) || strings.Contains(content, ":"+noBreakSpace):
		return "this line has a no-break space: use plain spaces"
	case strings.HasPrefix(content, "```"):
		return "this line is a Markdown fence: remove it"
	}
	return ""
}
