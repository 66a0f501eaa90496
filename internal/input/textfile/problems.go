package textfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxProblems is how many are listed. The rest are counted.
const maxProblems = 200

// Place is a line of a file. Line 0 is the whole file.
type Place struct {
	File string
	Line int
}

// String returns FILE:LINE.
func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Problem is a mistake at a place, in words that give its cause and its fix.
type Problem struct {
	File string
	Line int
	Text string
}

// Error returns FILE:LINE: TEXT.
func (p Problem) Error() string { return Place{File: p.File, Line: p.Line}.String() + ": " + p.Text }

// Problems collects mistakes, so that one run reports them all. Its zero value is ready.
type Problems struct {
	lines []string
	seen  map[string]bool
	count int
}

// Addf records a mistake at a place.
func (p *Problems) Addf(at Place, format string, args ...any) {
	p.Add(Problem{File: at.File, Line: at.Line, Text: fmt.Sprintf(format, args...)})
}

// Add records an error that names its own place. It ignores nil, and lists a repeat once.
func (p *Problems) Add(err error) {
	if err == nil {
		return
	}
	if p.seen == nil {
		p.seen = map[string]bool{}
	}
	p.count++
	text := err.Error()
	if p.seen[text] {
		return
	}
	p.seen[text] = true
	if !p.Full() {
		p.lines = append(p.lines, text)
	}
}

// Count returns how many times a mistake was recorded.
func (p *Problems) Count() int { return p.count }

// Full reports whether more mistakes would only be counted, so that costly advice can be left out.
func (p *Problems) Full() bool { return len(p.lines) >= maxProblems }

// Lines returns the mistakes, one to a string.
func (p *Problems) Lines() []string {
	if more := len(p.seen) - len(p.lines); more > 0 {
		return append(slices.Clip(p.lines), fmt.Sprintf("and %d more", more))
	}
	return p.lines
}

// Err returns the mistakes as one error, or nil.
func (p *Problems) Err() error {
	if p.count == 0 {
		return nil
	}
	return errors.New(strings.Join(p.Lines(), "\n"))
}
