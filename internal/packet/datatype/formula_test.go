package datatype_test

import (
	"math"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestAFormulaWorksItsStack(t *testing.T) {
	minus := datatype.Step{Kind: datatype.Binary, Binary: func(x, y float64) float64 { return x - y }}
	formula := datatype.Formula{
		{Kind: datatype.PushRaw}, {Kind: datatype.PushInput}, {Kind: datatype.Over}, minus,
		{Kind: datatype.Swap}, minus, {Kind: datatype.Duplicate}, {Kind: datatype.Drop},
	}
	testkit.OK(t, formula.Check())
	testkit.Equal(t, "(10 - 3) - 3", formula.Apply(3, []float64{10}), 4)
	testkit.Equal(t, "whether it is NaN with no input", math.IsNaN(formula.Apply(3, nil)), true)

	testkit.Says(t, formula[1:].Check(), "step 2 has too few operands")
	testkit.Says(t, formula[:2].Check(), "exactly one value")
	testkit.Says(t, slices.Repeat(formula[:1], datatype.MaxStack+1).Check(), "over 32 values")
}
