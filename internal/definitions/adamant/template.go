package adamant

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
)

// Adamant passes each YAML file through Jinja, with the project's configuration. Its types use that for arithmetic
// on sizes, as in `length: {{ [(event_buffer_size - 3) / 2, 10] | min }}`, and that much of Jinja is read here.

var (
	templateTag   = regexp.MustCompile(`\{\{(.*?)\}\}|\{%`)
	templateToken = regexp.MustCompile(`\d+\.\d+|\w+|//|\S`)
)

// expandTemplates replaces each {{ expression }} that it can work out, and says why it left each other tag.
func expandTemplates(path string, text []byte, lookUp func(string) (string, error)) (expanded []byte, left []error) {
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if bytes.IndexByte(line, '{') >= 0 {
			line = templateTag.ReplaceAllFunc(line, func(tag []byte) []byte {
				value, err := expandTag(string(tag), lookUp)
				if err != nil {
					left = append(left, textfile.Problem{File: path, Line: number, Text: err.Error()})
					return tag
				}
				return []byte(value)
			})
		}
		expanded = append(expanded, line...)
	}
	return expanded, left
}

func expandTag(tag string, lookUp func(string) (string, error)) (string, error) {
	if tag == "{%" {
		return "", errors.New("a Jinja statement is not run: use the file that Adamant generates from this one")
	}
	e := &templateExpression{tokens: templateToken.FindAllString(tag[2:len(tag)-2], -1), lookUp: lookUp}
	if len(e.tokens) == 1 && identifier.MatchString(e.peek()) {
		return lookUp(e.peek()) // By itself, a variable may be any text.
	}
	value := e.sum()
	if len(e.tokens) > 0 || math.IsNaN(value) || math.IsInf(value, 0) {
		e.refuse()
	}
	return strconv.FormatFloat(value, 'f', -1, 64), e.err
}

// templateExpression works out arithmetic as Python does, by recursive descent. After an error its values mean nothing.
type templateExpression struct {
	tokens
	lookUp func(string) (string, error)
	depth  int
	err    error
}

func (e *templateExpression) refuse() {
	e.fail(errors.New("this template cannot be worked out: write its value, " +
		"or use only numbers, variables, + - * / // % and the filters int, min and max"))
}

// fail keeps the first error, and ends the reading.
func (e *templateExpression) fail(err error) {
	if e.err == nil {
		e.err = err
	}
	e.tokens = nil
}

func (e *templateExpression) expect(token string) {
	if !e.accept(token) {
		e.refuse()
	}
}

func (e *templateExpression) sum() float64 {
	total := e.product()
	for {
		switch {
		case e.accept("+"):
			total += e.product()
		case e.accept("-"):
			total -= e.product()
		default:
			return total
		}
	}
}

func (e *templateExpression) product() float64 {
	left := e.filtered()
	for {
		switch {
		case e.accept("*"):
			left *= e.filtered()
		case e.accept("/"):
			left /= e.filtered()
		case e.accept("//"):
			left = math.Floor(left / e.filtered())
		case e.accept("%"):
			right := e.filtered()
			left -= right * math.Floor(left/right)
		default:
			return left
		}
	}
}

// filtered reads an operand and its filters, which bind more tightly than any operator.
func (e *templateExpression) filtered() float64 {
	value := e.operand()
	for e.accept("|") {
		e.expect("int")
		value = math.Trunc(value)
	}
	return value
}

func (e *templateExpression) operand() float64 {
	e.depth++
	defer func() { e.depth-- }()
	switch {
	case e.depth > dictionary.MaxDepth:
		e.refuse()
		return 0
	case e.accept("-"):
		return -e.operand()
	case e.accept("["):
		return e.extreme()
	case e.accept("("):
		value := e.sum()
		e.expect(")")
		return value
	}
	return e.number(e.next())
}

// extreme reads the rest of `[A, B] | min` or `[A, B] | max`.
func (e *templateExpression) extreme() float64 {
	values := []float64{e.sum()}
	for e.accept(",") {
		values = append(values, e.sum())
	}
	e.expect("]")
	e.expect("|")
	if e.accept("min") {
		return slices.Min(values)
	}
	e.expect("max")
	return slices.Max(values)
}

// number returns the value of a literal or a variable.
func (e *templateExpression) number(token string) float64 {
	text := token
	if identifier.MatchString(token) {
		value, err := e.lookUp(token)
		if err != nil {
			e.fail(err)
		}
		text = value
	}
	if whole, ok := numeral.ParseInteger(text); ok {
		value, _ := whole.Float64()
		return value
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil:
	case text != token:
		e.fail(fmt.Errorf("%s is %q, and a number is needed here: correct it", token, text))
	default:
		e.refuse()
	}
	return value
}
