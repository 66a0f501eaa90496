package xtce

import (
	"math"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
)

var (
	stackOperators = map[string]datatype.StepKind{
		"swap": datatype.Swap,
		"drop": datatype.Drop,
		"dup":  datatype.Duplicate,
		"over": datatype.Over,
	}
	unaryOperators = map[string]func(float64) float64{
		"ln":    math.Log,
		"log":   math.Log10,
		"e^x":   math.Exp,
		"1/x":   func(x float64) float64 { return 1 / x },
		"x!":    func(x float64) float64 { return math.Gamma(x + 1) },
		"sin":   math.Sin,
		"cos":   math.Cos,
		"tan":   math.Tan,
		"asin":  math.Asin,
		"acos":  math.Acos,
		"atan":  math.Atan,
		"sinh":  math.Sinh,
		"cosh":  math.Cosh,
		"tanh":  math.Tanh,
		"asinh": math.Asinh,
		"acosh": math.Acosh,
		"atanh": math.Atanh,
		"abs":   math.Abs,
		"int":   math.Trunc,
		"!":     func(x float64) float64 { return truth(x == 0) },
		"~":     func(x float64) float64 { return -math.Trunc(x) - 1 },
	}
	binaryOperators = map[string]func(x, y float64) float64{
		"+":     func(x, y float64) float64 { return x + y },
		"-":     func(x, y float64) float64 { return x - y },
		"*":     func(x, y float64) float64 { return x * y },
		"/":     func(x, y float64) float64 { return x / y },
		"%":     math.Mod,
		"^":     math.Pow,
		"y^x":   func(x, y float64) float64 { return math.Pow(y, x) },
		"atan2": func(x, y float64) float64 { return math.Atan2(y, x) },
		"min":   math.Min,
		"max":   math.Max,
		"<<":    bitwise(func(x, y int64) int64 { return x << uint64(y) }),
		">>":    bitwise(func(x, y int64) int64 { return x >> uint64(y) }),
		"&":     bitwise(func(x, y int64) int64 { return x & y }),
		"|":     bitwise(func(x, y int64) int64 { return x | y }),
		"xor":   bitwise(func(x, y int64) int64 { return x ^ y }),
		"&&":    func(x, y float64) float64 { return truth(x != 0 && y != 0) },
		"||":    func(x, y float64) float64 { return truth(x != 0 || y != 0) },
		"<":     func(x, y float64) float64 { return truth(x < y) },
		"<=":    func(x, y float64) float64 { return truth(x <= y) },
		">":     func(x, y float64) float64 { return truth(x > y) },
		">=":    func(x, y float64) float64 { return truth(x >= y) },
		"==":    func(x, y float64) float64 { return truth(x == y) },
		"!=":    func(x, y float64) float64 { return truth(x != y) },
	}
)

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// bitwise gives NaN for an operand whose low bits a float has lost.
func bitwise(operate func(x, y int64) int64) func(x, y float64) float64 {
	const exactBelow = 1 << 53
	return func(x, y float64) float64 {
		if math.Abs(x) < exactBelow && math.Abs(y) < exactBelow {
			return float64(operate(int64(x), int64(y)))
		}
		return math.NaN()
	}
}

// formula reads a MathOperationCalibrator, which is in postfix order.
func (r *reader) formula(e *element) (c dictionary.Calibrator) {
	r.allowOnly(e, "ValueOperand", "ThisParameterOperand", "ParameterInstanceRefOperand", "Operator")
	var formula datatype.Formula
	for _, word := range e.children {
		switch word.name {
		case "ThisParameterOperand":
			formula = append(formula, datatype.Step{Kind: datatype.PushRaw})
		case "ValueOperand":
			x := r.realOf(word, "the value", word.text)
			formula = append(formula, datatype.Step{Kind: datatype.PushConstant, Constant: x})
		case "ParameterInstanceRefOperand":
			formula = append(formula, r.input(word, &c))
		case "Operator":
			formula = append(formula, r.mathOperator(word))
		}
	}
	if err := formula.Check(); err != nil && r.failure == nil {
		r.mistake(e, "the operation is not in postfix order, as %v: put each operator behind its operands", err)
	}
	c.Calibration = &datatype.Calibration{Formula: formula}
	return c
}

// input returns the step that gives a parameter's value, and adds that to a calibrator's inputs.
func (r *reader) input(reference *element, c *dictionary.Calibrator) datatype.Step {
	if x, isConstant := r.constant(reference); isConstant {
		return datatype.Step{Kind: datatype.PushConstant, Constant: x}
	}
	operand := r.operand(reference)
	r.needNumber(operand, reference)
	if len(c.Inputs) == dictionary.MaxInputs {
		r.unsupported(reference, "a MathOperationCalibrator of over %d parameters", dictionary.MaxInputs)
	}
	c.Inputs = append(c.Inputs, operand)
	return datatype.Step{Kind: datatype.PushInput, Input: len(c.Inputs) - 1}
}

func (r *reader) mathOperator(e *element) datatype.Step {
	if unary := unaryOperators[e.text]; unary != nil {
		return datatype.Step{Kind: datatype.Unary, Unary: unary}
	}
	if binary := binaryOperators[e.text]; binary != nil {
		return datatype.Step{Kind: datatype.Binary, Binary: binary}
	}
	kind, known := stackOperators[e.text]
	if !known {
		r.unsupported(e, "the operator %q", e.text)
	}
	return datatype.Step{Kind: kind}
}
