package cosmos

import (
	"regexp"
	"slices"
	"strings"
)

var rubyToken = regexp.MustCompile(strings.Join([]string{
	`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`, // a string
	`#[^\n]*`,                             // a comment
	`\.\.\.?`,                             // a range, whose dot starts no method's name
	`[.:@$]?\w+[:?!]?`,                    // a word, with any sign that it is no keyword
	`\S|\n`,
}, "|"))

var (
	// These open a block at the start of a statement or a value. Behind one, as in `x = 1 if y`, they do not.
	conditionWords = []string{"if", "unless"}
	loopWords      = []string{"while", "until", "for"}
	beforeValue    = []string{"\n", ";", "=", "(", "|", "{", "do", "then", "else"}

	blockWords = []string{"{", "begin", "case", "class", "def", "module"}
)

// blocksOpened returns how many more blocks some Ruby opens than it closes.
func blocksOpened(code string) (opened int) {
	previous := "\n"
	inLoopHead := false // where a `do` opens nothing more
	for _, token := range rubyToken.FindAllString(code, -1) {
		startsValue := slices.Contains(beforeValue, previous)
		switch {
		case token == "\n" || token == ";":
			inLoopHead = false
		case token == "end" || token == "}":
			opened--
		case token == "do" && inLoopHead:
			inLoopHead = false
		case startsValue && slices.Contains(loopWords, token):
			inLoopHead = true
			opened++
		case token == "do", slices.Contains(blockWords, token), startsValue && slices.Contains(conditionWords, token):
			opened++
		}
		previous = token
	}
	return opened
}
