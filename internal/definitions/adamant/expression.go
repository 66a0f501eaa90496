package adamant

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

// These bound the work that an expression can ask for. The largest float is within them all.
const (
	maxNumberBits   = 4096 // of a value's numerator or denominator
	maxExponentBits = 12   // of what follows **
	maxDigits       = 400  // of a literal, and the power of ten that it may have
)

var errTooLarge = errors.New("the number is too large")

func bitLen(x *big.Rat) int { return max(x.Num().BitLen(), x.Denom().BitLen()) }

// evaluator works out static expressions exactly, by recursive descent: sum, product, power, primary.
type evaluator struct {
	valueOf func(name string) (*big.Rat, error)
	depth   int
}

// evaluate works out tokens that must be one expression and no more.
func (e *evaluator) evaluate(t tokens) (*big.Rat, error) {
	value, err := e.sum(&t)
	if err == nil && len(t) > 0 {
		return nil, fmt.Errorf("%q is not expected after a number", t.peek())
	}
	return value, err
}

// sum takes one expression from the front of some tokens. The caller owns the result.
func (e *evaluator) sum(t *tokens) (*big.Rat, error) {
	e.depth++
	defer func() { e.depth-- }()
	if e.depth > dictionary.MaxDepth {
		return nil, fmt.Errorf("the expression nests over %d deep", dictionary.MaxDepth)
	}
	total := new(big.Rat)
	for {
		sign := "+"
		if isSign(t.peek()) {
			sign = t.next()
		}
		term, err := e.product(t)
		if err != nil {
			return nil, err
		}
		if sign == "-" {
			total.Sub(total, term)
		} else {
			total.Add(total, term)
		}
		if bitLen(total) > maxNumberBits {
			return nil, errTooLarge
		}
		if !isSign(t.peek()) {
			return total, nil
		}
	}
}

func isSign(token string) bool { return token == "+" || token == "-" }

// product truncates a division of integers, as Ada does: 7 / 2 is 3, and 7.0 / 2.0 is 3.5. Values have no
// types here, so a factor that starts with a token that has a point in it is what marks a product as real.
func (e *evaluator) product(t *tokens) (*big.Rat, error) {
	isReal := strings.Contains(t.peek(), ".")
	left, err := e.power(t)
	if err != nil {
		return nil, err
	}
	for t.peek() == "*" || t.peek() == "/" {
		operator := t.next()
		isReal = isReal || strings.Contains(t.peek(), ".")
		right, err := e.power(t)
		switch {
		case err != nil:
			return nil, err
		case operator == "*":
			left = new(big.Rat).Mul(left, right)
		case right.Sign() == 0:
			return nil, errors.New("there is a division by zero")
		case !isReal && left.IsInt() && right.IsInt():
			left = new(big.Rat).SetInt(new(big.Int).Quo(left.Num(), right.Num()))
		default:
			left = new(big.Rat).Quo(left, right)
		}
		if bitLen(left) > maxNumberBits {
			return nil, errTooLarge
		}
	}
	return left, nil
}

func (e *evaluator) power(t *tokens) (*big.Rat, error) {
	base, err := e.primary(t)
	if err != nil {
		return nil, err
	}
	if !t.accept("**") {
		return base, nil
	}
	exponent, err := e.primary(t)
	if err != nil {
		return nil, err
	}
	n := exponent.Num()
	small := exponent.IsInt() && n.Sign() >= 0 && n.BitLen() <= maxExponentBits
	// The estimate of the result's size is up to twice too large: 2 has two bits, and 2**n has n+1.
	if !small || int(n.Int64())*bitLen(base) > 2*maxNumberBits {
		return nil, errors.New("an exponent must be a small whole number")
	}
	numerator := new(big.Int).Exp(base.Num(), n, nil)
	denominator := new(big.Int).Exp(base.Denom(), n, nil)
	return new(big.Rat).SetFrac(numerator, denominator), nil
}

func (e *evaluator) primary(t *tokens) (*big.Rat, error) {
	token := t.next()
	switch {
	case token == "":
		return nil, errors.New("a number is missing")
	case token == "(":
		value, err := e.sum(t)
		if err != nil {
			return nil, err
		}
		if !t.accept(")") {
			return nil, errors.New("a closing parenthesis is missing")
		}
		return value, nil
	case token[0] >= '0' && token[0] <= '9':
		return parseNumber(token)
	default:
		return e.valueOf(token)
	}
}

func parseNumber(token string) (*big.Rat, error) {
	if n, ok := numeral.ParseInteger(token); ok {
		return new(big.Rat).SetInt(n), nil
	}
	digits := strings.ReplaceAll(token, "_", "")
	_, exponentText, _ := strings.Cut(strings.ToLower(digits), "e")
	exponent, _ := strconv.Atoi(exponentText) // 0 if there is none
	if len(digits) < maxDigits && -maxDigits < exponent && exponent < maxDigits {
		if value, ok := new(big.Rat).SetString(digits); ok {
			return value, nil
		}
	}
	return nil, fmt.Errorf("%s is not a number that can be used", token)
}
