package adamant

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

// maxNumberBits bounds a static expression's value. The largest float fits.
const maxNumberBits = 4096

var adaToken = regexp.MustCompile(`--[^\n]*|"[^"\n]*"|\d[\d_]*(?:#[\da-fA-F_]+#|\.\d[\d_]*)?(?:[eE][+-]?\d+)?|[A-Za-z]\w*(?:[.'][A-Za-z]\w*)*|\.\.|\*\*|=>|:=|<>|\S`)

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

func (t *tokens) peek() string {
	if len(*t) == 0 {
		return ""
	}
	return (*t)[0]
}

func (t *tokens) next() string {
	token := t.peek()
	*t = (*t)[min(1, len(*t)):]
	return token
}

// accept takes the next token if it is a given word, in any letter case.
func (t *tokens) accept(word string) bool {
	return strings.EqualFold(t.peek(), word) && t.next() != ""
}

// group takes a bracketed list and returns its parts.
func (t *tokens) group() (parts []tokens, ok bool) {
	if t.peek() != "(" && t.peek() != "[" {
		return nil, false
	}
	depth, start := 0, 1
	for i, token := range *t {
		switch token {
		case "(", "[":
			depth++
		case ")", "]":
			depth--
		}
		if depth == 0 || depth == 1 && token == "," {
			parts, start = append(parts, (*t)[start:i]), i+1
		}
		if depth == 0 {
			*t = (*t)[start:]
			return parts, true
		}
	}
	return nil, false
}

// evaluator works out static expressions exactly.
type evaluator struct {
	name  func(string) (*big.Rat, error)
	depth int
}

// whole evaluates tokens that must be one expression and no more.
func (e *evaluator) whole(t tokens) (*big.Rat, error) {
	value, err := e.sum(&t)
	if err == nil && len(t) > 0 {
		return nil, fmt.Errorf("%q is not expected after a number", t.peek())
	}
	return value, err
}

func (e *evaluator) sum(t *tokens) (*big.Rat, error) {
	if e.depth++; e.depth > dictionary.MaxDepth {
		return nil, fmt.Errorf("the expression nests over %d deep", dictionary.MaxDepth)
	}
	defer func() { e.depth-- }()
	total := new(big.Rat)
	for first := true; first || t.peek() == "+" || t.peek() == "-"; first = false {
		negative := !t.accept("+") && t.accept("-")
		term, err := e.product(t)
		if err != nil {
			return nil, err
		}
		if negative {
			total.Sub(total, term)
		} else {
			total.Add(total, term)
		}
		if tooLarge(total) {
			return nil, errTooLarge
		}
	}
	return total, nil
}

var errTooLarge = errors.New("the number is too large")

func tooLarge(x *big.Rat) bool { return max(x.Num().BitLen(), x.Denom().BitLen()) > maxNumberBits }

func (e *evaluator) product(t *tokens) (*big.Rat, error) {
	fractional := strings.Contains(t.peek(), ".")
	left, err := e.power(t)
	for err == nil && (t.peek() == "*" || t.peek() == "/") {
		divide := t.next() == "/"
		fractional = fractional || strings.Contains(t.peek(), ".")
		var right *big.Rat
		switch right, err = e.power(t); {
		case err != nil:
		case !divide:
			left = new(big.Rat).Mul(left, right)
		case right.Sign() == 0:
			err = errors.New("there is a division by zero")
		case !fractional && left.IsInt() && right.IsInt():
			left = new(big.Rat).SetInt(new(big.Int).Quo(left.Num(), right.Num()))
		default:
			left = new(big.Rat).Quo(left, right)
		}
		if err == nil && tooLarge(left) {
			err = errTooLarge
		}
	}
	return left, err
}

func (e *evaluator) power(t *tokens) (*big.Rat, error) {
	base, err := e.primary(t)
	if err != nil || !t.accept("**") {
		return base, err
	}
	exponent, err := e.primary(t)
	if err != nil {
		return nil, err
	}
	n := exponent.Num()
	if !exponent.IsInt() || n.Sign() < 0 || n.BitLen() > 12 || int(n.Int64())*max(base.Num().BitLen(), base.Denom().BitLen()) > 2*maxNumberBits {
		return nil, errors.New("an exponent must be a small whole number")
	}
	return new(big.Rat).SetFrac(new(big.Int).Exp(base.Num(), n, nil), new(big.Int).Exp(base.Denom(), n, nil)), nil
}

func (e *evaluator) primary(t *tokens) (*big.Rat, error) {
	switch token := t.next(); {
	case token == "":
		return nil, errors.New("a number is missing")
	case token == "(":
		value, err := e.sum(t)
		if err == nil && !t.accept(")") {
			err = errors.New("a closing parenthesis is missing")
		}
		return value, err
	case token[0] < '0' || token[0] > '9':
		return e.name(token)
	default:
		if n, ok := numeral.ParseInteger(token); ok {
			return new(big.Rat).SetInt(n), nil
		}
		digits := strings.ReplaceAll(token, "_", "")
		_, exponent, _ := strings.Cut(strings.ToLower(digits), "e")
		if scale, _ := strconv.Atoi(exponent); len(digits) < 400 && scale > -400 && scale < 400 {
			if value, ok := new(big.Rat).SetString(digits); ok {
				return value, nil
			}
		}
		return nil, fmt.Errorf("%s is not a number that can be used", token)
	}
}
