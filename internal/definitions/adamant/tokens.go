package adamant

import (
	"regexp"
	"slices"
	"strings"
)

var adaToken = regexp.MustCompile(strings.Join([]string{
	`--[^\n]*`,  // a comment
	`"[^"\n]*"`, // a string
	`'[^\n]'`,   // a character
	`\d[\d_]*(?:#[\da-fA-F_]+#|\.\d[\d_]*)?(?:[eE][+-]?\d+)?`, // a number: 1_000, 16#FF# or 1.5e-3
	`[A-Za-z]\w*(?:[.'][A-Za-z]\w*)*`,                         // a name: Mode.Kind.E or Byte'Last
	`\.\.|\*\*|=>|:=|<>`,                                      // a delimiter of two characters
	`\S`,
}, "|"))

// tokens is some Ada text that is read from the front.
type tokens []string

func tokenize(text string) (t tokens) {
	for _, token := range adaToken.FindAllString(text, -1) {
		if !strings.HasPrefix(token, "--") {
			t = append(t, token)
		}
	}
	return t
}

// peek returns the next token, or "" at the end.
func (t *tokens) peek() string {
	if len(*t) == 0 {
		return ""
	}
	return (*t)[0]
}

// next takes the next token, or returns "" at the end.
func (t *tokens) next() string {
	if len(*t) == 0 {
		return ""
	}
	token := (*t)[0]
	*t = (*t)[1:]
	return token
}

// accept takes the next token if it is a given word, in any letter case.
func (t *tokens) accept(word string) bool {
	if !strings.EqualFold(t.peek(), word) {
		return false
	}
	t.next()
	return true
}

// after returns what follows a delimiter, or all the tokens if it is not among them.
func (t *tokens) after(delimiter string) tokens { return (*t)[slices.Index(*t, delimiter)+1:] }

// statement takes the tokens up to a semicolon or the end, and returns them without any aspects: `with Size => 8`.
func (t *tokens) statement() tokens {
	end := slices.Index(*t, ";")
	if end < 0 {
		end = len(*t)
	}
	taken := (*t)[:end]
	*t = (*t)[end:]
	t.accept(";")
	isWith := func(token string) bool { return strings.EqualFold(token, "with") }
	if aspects := slices.IndexFunc(taken, isWith); aspects >= 0 {
		return taken[:aspects]
	}
	return taken
}

// packageStart takes `package NAME is`, with any aspects, if declarations follow it.
func (t *tokens) packageStart() (name string, opens bool) {
	rest := *t
	if !rest.accept("package") {
		return "", false
	}
	name = rest.next()
	for len(rest) > 0 && rest.peek() != ";" {
		if strings.EqualFold(rest.next(), "is") && !strings.EqualFold(rest.peek(), "new") {
			*t = rest
			return name, true
		}
	}
	return "", false
}

func opensGroup(token string) bool { return token == "(" || token == "[" }

// group takes a bracketed list and returns its parts. It takes nothing unless a whole list comes next.
func (t *tokens) group() (parts []tokens, ok bool) {
	if !opensGroup(t.peek()) {
		return nil, false
	}
	depth := 0
	start := 1 // of the current part
	for i, token := range *t {
		switch token {
		case "(", "[":
			depth++
		case ")", "]":
			depth--
		}
		closed := depth == 0
		if closed || depth == 1 && token == "," {
			parts = append(parts, (*t)[start:i])
			start = i + 1
		}
		if closed {
			*t = (*t)[start:]
			return parts, true
		}
	}
	return nil, false
}
