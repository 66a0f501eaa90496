package adamant

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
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

// number is a value, with as much of its type as arithmetic needs: 7 / 2 is 3, and 7.0 / 2.0 is 3.5.
// Its Rat may be shared, and is never changed.
type number struct {
	*big.Rat
	isReal bool
}

// evaluator works out static expressions exactly, by recursive descent: sum, product, power, primary.
type evaluator struct {
	valueOf func(name string) (number, error)
	typeOf  func(name string) (scalar, error)
	depth   int
}

// whole works out tokens that must be one expression and no more.
func (e *evaluator) whole(t tokens) (number, error) {
	value, err := e.sum(&t)
	if err == nil && len(t) > 0 {
		return number{}, fmt.Errorf("%q is not expected after a number", t.peek())
	}
	return value, err
}

// sum takes one expression from the front of some tokens.
func (e *evaluator) sum(t *tokens) (number, error) {
	e.depth++
	defer func() { e.depth-- }()
	if e.depth > dictionary.MaxDepth {
		return number{}, fmt.Errorf("the expression nests over %d deep", dictionary.MaxDepth)
	}
	total := number{Rat: new(big.Rat)}
	for {
		sign := "+"
		if isSign(t.peek()) {
			sign = t.next()
		}
		term, err := e.product(t)
		if err != nil {
			return number{}, err
		}
		total.isReal = total.isReal || term.isReal
		if sign == "-" {
			total.Sub(total.Rat, term.Rat)
		} else {
			total.Add(total.Rat, term.Rat)
		}
		if bitLen(total.Rat) > maxNumberBits {
			return number{}, errTooLarge
		}
		if !isSign(t.peek()) {
			return total, nil
		}
	}
}

func isSign(token string) bool { return token == "+" || token == "-" }

var multiplyingOperators = []string{"*", "/", "mod", "rem"}

func (e *evaluator) product(t *tokens) (number, error) {
	left, err := e.power(t)
	if err != nil {
		return number{}, err
	}
	for slices.Contains(multiplyingOperators, strings.ToLower(t.peek())) {
		operator := strings.ToLower(t.next())
		right, err := e.power(t)
		if err != nil {
			return number{}, err
		}
		left, err = multiply(left, operator, right)
		if err != nil {
			return number{}, err
		}
		if bitLen(left.Rat) > maxNumberBits {
			return number{}, errTooLarge
		}
	}
	return left, nil
}

// multiply applies one of multiplyingOperators.
func multiply(left number, operator string, right number) (number, error) {
	result := number{Rat: new(big.Rat), isReal: left.isReal || right.isReal}
	switch {
	case operator == "*":
		result.Mul(left.Rat, right.Rat)
	case right.Sign() == 0:
		return number{}, errors.New("there is a division by zero")
	case !result.isReal:
		result.SetInt(divideIntegers(left.Num(), operator, right.Num()))
	case operator == "/":
		result.Quo(left.Rat, right.Rat)
	default:
		return number{}, fmt.Errorf("%s is only for integers", operator)
	}
	return result, nil
}

// divideIntegers truncates toward zero. What rem leaves has the sign of the left side, and what mod leaves that of
// the right.
func divideIntegers(left *big.Int, operator string, right *big.Int) *big.Int {
	quotient, remainder := new(big.Int).QuoRem(left, right, new(big.Int))
	switch {
	case operator == "/":
		return quotient
	case operator == "mod" && remainder.Sign() == -right.Sign():
		return remainder.Add(remainder, right)
	}
	return remainder
}

func (e *evaluator) power(t *tokens) (number, error) {
	base, err := e.primary(t)
	if err != nil {
		return number{}, err
	}
	if !t.accept("**") {
		return base, nil
	}
	exponent, err := e.primary(t)
	if err != nil {
		return number{}, err
	}
	n := new(big.Int).Abs(exponent.Num())
	small := exponent.IsInt() && n.BitLen() <= maxExponentBits
	// The estimate of the result's size is up to twice too large: 2 has two bits, and 2**n has n+1.
	if !small || int(n.Int64())*bitLen(base.Rat) > 2*maxNumberBits {
		return number{}, errors.New("an exponent must be a small whole number")
	}
	numerator := new(big.Int).Exp(base.Num(), n, nil)
	denominator := new(big.Int).Exp(base.Denom(), n, nil)
	if exponent.Sign() < 0 {
		if !base.isReal || base.Sign() == 0 {
			return number{}, errors.New("only a real number other than zero can have a negative exponent")
		}
		numerator, denominator = denominator, numerator
	}
	return number{Rat: new(big.Rat).SetFrac(numerator, denominator), isReal: base.isReal}, nil
}

func (e *evaluator) primary(t *tokens) (number, error) {
	token := t.next()
	switch {
	case token == "":
		return number{}, errors.New("a number is missing")
	case token == "(":
		return e.enclosed(t)
	case token[0] >= '0' && token[0] <= '9':
		return parseNumber(token)
	case t.accept("("):
		return e.conversion(token, t)
	default:
		return e.valueOf(token)
	}
}

// enclosed takes an expression and its closing parenthesis.
func (e *evaluator) enclosed(t *tokens) (number, error) {
	value, err := e.sum(t)
	if err == nil && !t.accept(")") {
		return number{}, errors.New("a closing parenthesis is missing")
	}
	return value, err
}

// conversion takes the rest of `T (X)`. A real becomes the nearest integer, and a half goes away from zero.
func (e *evaluator) conversion(typeName string, t *tokens) (number, error) {
	target, err := e.typeOf(typeName)
	if err != nil {
		return number{}, err
	}
	value, err := e.enclosed(t)
	if err != nil || target.float {
		return number{Rat: value.Rat, isReal: true}, err
	}
	beyond := new(big.Rat).Add(value.Rat, big.NewRat(int64(value.Sign()), 2))
	return number{Rat: new(big.Rat).SetInt(new(big.Int).Quo(beyond.Num(), beyond.Denom()))}, nil
}

// parseNumber reads a literal, which is real if it has a point.
func parseNumber(token string) (number, error) {
	hasPoint := strings.Contains(token, ".")
	if n, ok := numeral.ParseInteger(token); ok {
		return number{Rat: new(big.Rat).SetInt(n), isReal: hasPoint}, nil
	}
	digits := strings.ReplaceAll(token, "_", "")
	_, exponentText, _ := strings.Cut(strings.ToLower(digits), "e")
	exponent, _ := strconv.Atoi(exponentText) // 0 if there is none
	if len(digits) < maxDigits && -maxDigits < exponent && exponent < maxDigits {
		if value, ok := new(big.Rat).SetString(digits); ok {
			return number{Rat: value, isReal: hasPoint || !value.IsInt()}, nil
		}
	}
	return number{}, fmt.Errorf("%s is not a number that can be used", token)
}
