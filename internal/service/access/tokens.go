package access

import (
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

const minTokenSize = 16

type token struct{ owner, secret string }

// readTokens reads lines of "TOKEN" or "NAME TOKEN". No error repeats a line, which may be a secret.
func readTokens(path string) ([]token, error) {
	text, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	var tokens []token
	var problems textfile.Problems
	for i, line := range strings.Split(string(text), "\n") {
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		at := textfile.Place{File: path, Line: i + 1}
		t := token{owner: fmt.Sprintf("token on line %d", at.Line), secret: words[len(words)-1]}
		switch {
		case len(words) > 2:
			problems.Addf(at, "write a token, or a name, a space and a token")
		case len(t.secret) < minTokenSize || strings.ContainsFunc(t.secret, unprintable):
			problems.Addf(at, "a token needs at least %d printable ASCII characters: "+
				"make one with `openssl rand -hex 32`", minTokenSize)
		case len(words) == 2:
			t.owner = words[0]
		}
		tokens = append(tokens, t)
	}
	if len(tokens) == 0 {
		problems.Addf(textfile.Place{File: path}, "there is no token in it: write one on a line")
	}
	return tokens, problems.Err()
}

func unprintable(r rune) bool { return r < '!' || r > '~' }
