package cosmos

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// statement is a keyword with its arguments: a line, with any that continue it.
type statement struct {
	place     textfile.Place
	keyword   string // in upper case
	arguments []word

	unknown, governor *fault // as a line has them
	swallowed         int    // the line that a comment took along by its last character, or 0
}

// word is one argument.
type word struct {
	text   string // without its quotes
	quoted bool
}

func (w word) upper() string   { return strings.ToUpper(w.text) }
func (w word) isUnknown() bool { return strings.Contains(w.text, unknownText) }

// ruby returns the Ruby that the statement depends on, or nil.
func (s *statement) ruby() *fault {
	if strings.Contains(s.keyword, unknownText) || slices.ContainsFunc(s.arguments, word.isUnknown) {
		return cmp.Or(s.governor, s.unknown)
	}
	return s.governor
}

// doWithout blanks an argument that Ruby makes, for one that no value depends on.
func (s *statement) doWithout(argument int) {
	if argument < len(s.arguments) && s.arguments[argument].isUnknown() {
		s.arguments[argument].text = ""
	}
}

// mistake returns a fault that COSMOS would find too.
func (s *statement) mistake(format string, args ...any) *fault {
	return faultf(s.place, causeMistake, format, args...)
}

// check returns a fault if the statement depends on Ruby, or if its arguments are not those that usage lists.
// In usage an argument that starts with [ is optional, and one that ends with ... may repeat.
func (s *statement) check(usage string) *fault {
	if f := s.ruby(); f != nil {
		return f
	}
	required, most := countArguments(usage)
	tooMany := len(s.arguments) > most && !strings.Contains(usage, "...")
	if len(s.arguments) < required || tooMany {
		return s.mistake("write `%s`, with quotes around any text that has spaces",
			strings.TrimSpace(s.keyword+" "+usage))
	}
	return nil
}

func countArguments(usage string) (required, most int) {
	for argument := range strings.FieldsSeq(usage) {
		most++
		if argument[0] != '[' {
			required++
		}
	}
	return required, most
}

// statementsOf returns the statements of a file. A comment is one, with no keyword, only if it swallows a line.
func statementsOf(file dictionary.File, values lookUp) (statements []statement) {
	lines := expand(file.Path, string(file.Text), values)
	statements = make([]statement, 0, len(lines))
	for len(lines) > 0 {
		s := statement{place: textfile.Place{File: file.Path, Line: lines[0].number}}
		var words []word
		words, lines = s.takeLines(lines)
		if len(words) > 0 {
			s.keyword = words[0].upper()
			s.arguments = words[1:]
		}
		if len(words) > 0 || s.swallowed != 0 {
			statements = append(statements, s)
		}
	}
	return statements
}

// takeLines takes a line and those that continue it, and returns their words and the lines that are left.
//
// A final & joins the next line as it is. A final \ or + joins two strings, so it drops the character before it
// and the first of the next line, which are their quotes. COSMOS does this before it looks for a comment.
func (s *statement) takeLines(lines []line) (words []word, rest []line) {
	var joined strings.Builder
	joinsStrings := false
	lastStart, lastNumber := 0, 0 // of the last line that is not a comment: its place in joined, and its number
	for continues := true; continues && len(lines) > 0; lines = lines[1:] {
		text := strings.TrimSpace(lines[0].text)
		if joinsStrings && text[0] == '#' {
			continue
		}
		s.unknown = cmp.Or(s.unknown, lines[0].unknown)
		s.governor = cmp.Or(s.governor, lines[0].governor)
		if text[0] != '#' {
			lastStart, lastNumber = joined.Len(), lines[0].number
		}
		last := text[len(text)-1]
		continues = last == '&' || last == '+' || last == '\\'
		if continues {
			text = text[:len(text)-1]
		}
		if joinsStrings {
			text = text[min(1, len(text)):]
		}
		joinsStrings = continues && last != '&'
		if joinsStrings {
			text = strings.TrimSpace(text)
			text = text[:max(len(text)-1, 0)]
		}
		joined.WriteString(text)
		if last == '+' {
			joined.WriteByte('\n')
		}
	}
	words, commentStart := split(joined.String())
	if commentStart < lastStart {
		s.swallowed = lastNumber
	}
	return words, lines
}

// split returns the words of a line, and where its comment starts, which is at its end if it has none.
func split(text string) (words []word, commentStart int) {
	const usualWords = 6
	words = make([]word, 0, usualWords)
	rest := text
	for {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		if rest == "" || rest[0] == '#' {
			return words, len(text) - len(rest)
		}
		if end := closingQuote(rest); end > 0 {
			words = append(words, word{text: rest[1:end], quoted: true})
			rest = rest[end+1:]
			continue
		}
		end := strings.IndexFunc(rest, unicode.IsSpace)
		if end < 0 {
			end = len(rest)
		}
		words = append(words, word{text: rest[:end]})
		rest = rest[end:]
	}
}

// closingQuote returns where the string at the start of a text ends, or 0 if no whole string is there.
func closingQuote(text string) int {
	quote := text[0]
	if quote != '"' && quote != '\'' {
		return 0
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case quote:
			return i
		}
	}
	return 0
}
