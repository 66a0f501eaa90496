package datatype

import (
	"errors"
	"fmt"
	"math"
)

// MaxStack is how many values a formula may hold at once.
const MaxStack = 32

// Formula is a calculation in postfix order. It must pass Check before it is applied.
type Formula []Step

// StepKind is what a step does to the stack.
type StepKind uint8

// The kinds of step.
const (
	PushRaw StepKind = iota
	PushConstant
	PushInput
	Unary  // replaces the top value
	Binary // replaces the top two; the topmost is the second argument
	Swap
	Drop
	Duplicate
	Over // copies the second value to the top
)

// Step is one word of a formula.
type Step struct {
	Kind     StepKind
	Constant float64
	Input    int // an index into the inputs
	Unary    func(x float64) float64
	Binary   func(x, y float64) float64
}

// stackEffects has how many values each kind of step takes, and how many it leaves in their place.
var stackEffects = [...]struct{ takes, leaves int }{
	PushRaw:      {0, 1},
	PushConstant: {0, 1},
	PushInput:    {0, 1},
	Unary:        {1, 1},
	Binary:       {2, 1},
	Swap:         {2, 2},
	Drop:         {1, 0},
	Duplicate:    {1, 2},
	Over:         {2, 3},
}

// Check reports why a formula does not give one value.
func (f Formula) Check() error {
	depth := 0
	for i, step := range f {
		effect := stackEffects[step.Kind]
		if depth < effect.takes {
			return fmt.Errorf("step %d has too few operands", i+1)
		}
		depth += effect.leaves - effect.takes
		if depth > MaxStack {
			return fmt.Errorf("it holds over %d values at once", MaxStack)
		}
	}
	if depth != 1 {
		return errors.New("it does not leave exactly one value")
	}
	return nil
}

// Apply works the formula for a raw value. It gives NaN if an input that it needs is missing or NaN.
func (f Formula) Apply(raw float64, inputs []float64) float64 {
	var room [MaxStack]float64
	stack := room[:0]
	for i := range f {
		step := &f[i]
		top := len(stack) - 1
		switch step.Kind {
		case PushRaw:
			stack = append(stack, raw)
		case PushConstant:
			stack = append(stack, step.Constant)
		case PushInput:
			if step.Input >= len(inputs) || math.IsNaN(inputs[step.Input]) {
				return math.NaN()
			}
			stack = append(stack, inputs[step.Input])
		case Unary:
			stack[top] = step.Unary(stack[top])
		case Binary:
			stack[top-1] = step.Binary(stack[top-1], stack[top])
			stack = stack[:top]
		case Swap:
			stack[top-1], stack[top] = stack[top], stack[top-1]
		case Drop:
			stack = stack[:top]
		case Duplicate:
			stack = append(stack, stack[top])
		case Over:
			stack = append(stack, stack[top-1])
		}
	}
	return stack[0]
}
