package dictionary_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

// inventor makes up definitions that mix all features, from a few parameters that they share.
type inventor struct {
	*rand.Rand
	numbers, all []*dictionary.Parameter
}

func newInventor(random *rand.Rand) *inventor {
	in := &inventor{Rand: random}
	for i := range 4 {
		in.numbers = append(in.numbers, unsigned(fmt.Sprint("N", i), 2+2*i))
	}
	block := parameter("Block", datatype.Field{Kind: datatype.Bytes})
	list := parameter("List", datatype.Field{Bits: 4, Count: 1})
	ended := parameter("Ended", datatype.Field{Kind: datatype.Text, Form: new(datatype.TextForm)})
	block.Size = in.size()
	list.Size = in.size()
	ended.Size = new(dictionary.Size)
	scaled := parameter("Scaled", datatype.Field{Bits: 4, Calibration: new(datatype.Calibration)})
	in.numbers = append(in.numbers, scaled)
	scaled.Context = &dictionary.Context{Calibrators: []dictionary.Calibrator{{
		When:        in.condition(),
		Calibration: &datatype.Calibration{Formula: datatype.Formula{{Kind: datatype.PushInput}}},
		Inputs:      []dictionary.Operand{in.operand()},
	}}}
	in.all = append([]*dictionary.Parameter{block, list, ended}, in.numbers...)
	return in
}

func (in *inventor) sometimes() bool { return in.IntN(4) == 0 }

func (in *inventor) operand() dictionary.Operand {
	return dictionary.Operand{Parameter: in.numbers[in.IntN(len(in.numbers))], Calibrated: true}
}

func (in *inventor) size() *dictionary.Size {
	return &dictionary.Size{Operand: in.operand(), Slope: 1, Intercept: float64(in.IntN(3) - 1)}
}

func (in *inventor) condition() *dictionary.Condition {
	return &dictionary.Condition{
		Left:   in.operand(),
		Accept: dictionary.Order(1 + in.IntN(6)),
		Value:  fmt.Sprint(in.IntN(3)),
	}
}

func (in *inventor) entry(depth int) (e dictionary.Entry) {
	if depth > 0 && in.sometimes() {
		e.Include = in.container(depth - 1)
	} else {
		e.Parameter = in.all[in.IntN(len(in.all))]
	}
	if in.sometimes() {
		e.Anchor = dictionary.Anchor(in.IntN(4))
		e.Offset = in.IntN(32) - 16
	}
	if in.sometimes() {
		e.When = in.condition()
	}
	if in.sometimes() {
		e.Repeat = &dictionary.Repeat{Count: in.IntN(3), Gap: in.IntN(2)}
	}
	if e.Repeat != nil && in.sometimes() {
		e.Repeat.Varying = in.size()
	}
	return e
}

func (in *inventor) container(depth int) *dictionary.Container {
	c := &dictionary.Container{Name: fmt.Sprint(in.Uint32()), Abstract: in.sometimes(), AllowShort: in.sometimes()}
	for range in.IntN(4) {
		c.Entries = append(c.Entries, in.entry(depth))
	}
	if in.sometimes() {
		c.Size = in.size()
	}
	return c
}

func (in *inventor) addHeirs(parent *dictionary.Container, depth int) {
	for range in.IntN(4) {
		child := in.container(2)
		if !in.sometimes() {
			child.When = in.condition()
		}
		if depth > 0 {
			in.addHeirs(child, depth-1)
		}
		parent.Children = append(parent.Children, child)
	}
}

// describe reads all that a row has.
func describe(rows []dictionary.Row) string {
	var b strings.Builder
	for i := range rows {
		row := &rows[i]
		fmt.Fprintln(&b, row.Shape.Name, row.Rival != nil, row.Faulty, row.Short, row.Omits)
		for cell, c := range row.Shape.Cells {
			fmt.Fprint(&b, " ", c.Name, "/", row.State(cell))
			for element := 0; row.Has(cell) && element < row.Elements(cell); element++ {
				if c.Field.Kind.Numeric() {
					fmt.Fprint(&b, " ", row.Calibrated(cell, element))
				} else {
					fmt.Fprintf(&b, " %X", row.AppendContent(nil, cell, element))
				}
			}
		}
	}
	return b.String()
}

func TestAPacketLeavesNothingBehindForTheNext(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 500 {
		in := newInventor(random)
		root := afterHeader(in.numbers...)
		in.addHeirs(root, 2)
		var problems textfile.Problems
		lenient := &dictionary.Root{Container: root, LeaveOut: func(dictionary.Omission) {}}
		compiled := dictionary.Compile([]*dictionary.Root{lenient}, &problems)
		testkit.OK(t, problems.Err())
		used := compiled.NewDecoder()
		for range 20 {
			data := testkit.Noise(random, 1+random.IntN(24))
			for i := range data {
				data[i] &= byte(random.Uint32()) // Small numbers meet more criteria.
			}
			p := testkit.SpacePacket(1, 0, data)
			want := describe(compiled.NewDecoder().Decode(p))
			testkit.Equal(t, fmt.Sprintf("the rows of %X", data), describe(used.Decode(p)), want)
		}
	}
}
