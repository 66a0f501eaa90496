package cosmos

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// COSMOS passes each file through ERB, which runs the Ruby between <% and %>. Here only `<%= NAME %>` is given its
// value. Other Ruby is never run, but what it could change is marked: the place of its output, and the lines that
// an `if` or a loop governs. The rest of the file is then as sure as if there were no Ruby.

// unknownText stands in a line for the output of Ruby. It is the object replacement character.
const unknownText = "\uFFFC"

// line is one line of a file, after ERB.
type line struct {
	number   int
	text     string
	unknown  *fault // the first Ruby for which text has unknownText
	governor *fault // the Ruby that decides whether the line is there, and how many times
}

// lookUp returns the value of a name in Ruby.
type lookUp func(name string) (value string, found bool)

// expander is the state of one file's expansion.
type expander struct {
	path   string
	values lookUp

	lines   []line
	current line
	text    strings.Builder // of current

	depth     int    // of the blocks of Ruby that are open
	governor  *fault // the Ruby that opened the outermost of them
	firstCode *fault // the first statement of Ruby that no block is known to follow
	sureLines int    // how many lines came before that
}

// expand returns those of a file's lines that are not blank.
func expand(path, text string, values lookUp) []line {
	e := &expander{path: path, values: values, current: line{number: 1}}
	for text != "" {
		text = e.takeLine(text)
	}
	return e.lines
}

// takeLine takes a line, with any further ones that a tag in it runs over, and returns the rest of the text.
func (e *expander) takeLine(text string) string {
	number := e.current.number
	rest, after, _ := strings.Cut(text, "\n")
	isComment := strings.HasPrefix(strings.TrimSpace(rest), "#")
	for !isComment && strings.Contains(rest, "<%") {
		start := strings.Index(rest, "<%")
		e.write(rest[:start])
		text = text[start+len("<%"):]
		rest = rest[start+len("<%"):]
		if strings.HasPrefix(text, "%") { // <%% is how <% itself is written.
			e.write("<%")
			text, rest = text[1:], rest[1:]
			continue
		}
		tag, afterTag, closed := strings.Cut(text, "%>")
		place := textfile.Place{File: e.path, Line: number}
		if closed {
			e.takeTag(tag, place)
		} else {
			e.writeUnknown(faultf(place, causeRuby, "this <%% takes the rest of the file: close it with %%>"))
		}
		text = afterTag
		if lines := strings.Count(tag, "\n"); lines > 0 || !closed {
			number += lines
			rest, after, _ = strings.Cut(text, "\n")
		} else {
			rest = rest[len(tag)+len("%>"):]
		}
	}
	e.write(rest)
	e.current.text = e.text.String()
	if strings.TrimSpace(e.current.text) != "" {
		e.lines = append(e.lines, e.current)
	}
	e.text.Reset()
	e.current = line{number: number + 1}
	return after
}

func (e *expander) write(text string) {
	e.text.WriteString(strings.ReplaceAll(text, unknownText, "\uFFFD"))
	if e.depth > 0 && strings.TrimSpace(text) != "" {
		e.current.governor = e.governor
	}
}

func (e *expander) writeUnknown(why *fault) {
	e.text.WriteString(unknownText)
	e.current.unknown = cmp.Or(e.current.unknown, why)
}

var plainName = regexp.MustCompile(`^@?[A-Za-z_]\w*(?:::[A-Za-z_]\w*)*$`)

// takeTag takes what lies between <% and %>.
func (e *expander) takeTag(tag string, place textfile.Place) {
	if strings.HasPrefix(tag, "#") {
		return
	}
	code, hasOutput := strings.CutPrefix(tag, "=")
	code = strings.TrimSpace(code)
	if hasOutput && plainName.MatchString(code) {
		if value, found := e.values(code); found {
			e.write(value)
		} else {
			e.writeUnknown(faultf(place, causeUndefined, "give --define %s=VALUE", code))
		}
		return
	}
	why := faultf(place, causeRuby, "%s", howToExpand(code))
	if hasOutput || strings.Contains(code, "_erbout") { // That is where ERB collects its output.
		e.writeUnknown(why)
	}
	e.nest(strings.Trim(code, "-"), why)
}

// howToExpand quotes the start of some Ruby, and says how to be rid of it.
func howToExpand(code string) string {
	const longest = 40
	shown := []rune(strings.Join(strings.Fields(code), " "))
	if len(shown) > longest {
		shown = append(shown[:longest], '…')
	}
	fix := "write out the text that it makes, or expand the file with Ruby's `erb -T - NAME=VALUE FILE`"
	if strings.HasPrefix(code, "render") {
		fix = "expand it by putting the partial's lines in its place"
	}
	return "`" + string(shown) + "`: " + fix
}

// nest follows the blocks that some Ruby opens and closes.
func (e *expander) nest(code string, why *fault) {
	if e.firstCode == nil {
		e.firstCode = why
		e.sureLines = len(e.lines)
	}
	if e.depth == 0 {
		e.governor = why
	}
	e.depth += blocksOpened(code)
	if e.depth >= 0 {
		return
	}
	// A block ends that was not seen to begin, so any Ruby so far may have begun it.
	for i := e.sureLines; i < len(e.lines); i++ {
		e.lines[i].governor = cmp.Or(e.lines[i].governor, e.firstCode)
	}
	e.current.governor = e.firstCode
	e.sureLines = len(e.lines)
	e.depth = 0
}
