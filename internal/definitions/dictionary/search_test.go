package dictionary_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestTheIndexFindsWhatTryingEachChildWould(t *testing.T) {
	const fields, values, anyValue = 3, 4, -1
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		keys := []*dictionary.Parameter{unsigned("A", 8), unsigned("B", 8), unsigned("C", 8)}
		root := afterHeader(keys...)
		wanted := make([][fields]int, 1+random.IntN(20))
		for i := range wanted {
			child := container(fmt.Sprint(i), unsigned("Own", 8))
			child.When = new(dictionary.Condition)
			for n, key := range keys {
				wanted[i][n] = random.IntN(values+1) - 1
				if wanted[i][n] != anyValue {
					child.When.All = append(child.When.All, is(key, wanted[i][n]))
				}
			}
			root.Children = append(root.Children, child)
		}
		decoder := testkit.Must(compile(root)).NewDecoder()
		for code := range values * values * values {
			data := []byte{byte(code % values), byte(code / values % values), byte(code / values / values), 9}
			var matching []string
			for i, want := range wanted {
				matches := true
				for n, value := range want {
					matches = matches && (value == anyValue || value == int(data[n]))
				}
				if matches {
					matching = append(matching, fmt.Sprint(i))
				}
			}
			if matching == nil {
				matching = []string{"Packet"}
			}
			row := decoder.Decode(testkit.SpacePacket(1, 0, data))[0]
			got := []string{row.Shape.Name}
			if row.Rival != nil {
				got = append(got, row.Rival.Name)
			}
			what := fmt.Sprintf("the shapes of %X among %v", data, wanted)
			testkit.Equal(t, what, got, matching[:min(2, len(matching))])
		}
	}
}

func is(p *dictionary.Parameter, value int) *dictionary.Condition {
	left := dictionary.Operand{Parameter: p}
	return &dictionary.Condition{Left: left, Accept: dictionary.Equal, Value: fmt.Sprint(value)}
}

func TestARivalLeavesNoTraceInTheRow(t *testing.T) {
	kind := unsigned("Kind", 8)
	first, longer := container("First", unsigned("A", 4)), container("Longer", unsigned("B", 8), unsigned("C", 64))
	first.When, longer.When = is(kind, 1), is(kind, 1)
	root := afterHeader(kind)
	root.Children = []*dictionary.Container{first, longer}
	row := testkit.Must(compile(root)).NewDecoder().Decode(packet("01 72"))[0]
	testkit.Equal(t, "the rival", row.Rival.Name, "Longer")
	testkit.Equal(t, "the values", row.Raw[:2], []datatype.Raw{1, 7})
	testkit.Equal(t, "whether it is faulty", row.Faulty, false)
}

func TestOrderedChildrenAndFallbacksAreNoRivals(t *testing.T) {
	for _, ordered := range []bool{false, true} {
		kind := unsigned("Kind", 8)
		one, other := container("One"), container("Other")
		one.When = is(kind, 1)
		other.Fallback = !ordered
		root := afterHeader(kind)
		root.Ordered = ordered
		root.Children = []*dictionary.Container{one, other}
		decoder := testkit.Must(compile(root)).NewDecoder()
		row := decoder.Decode(packet("01"))[0]
		testkit.Equal(t, "whether One has it alone", row.Shape.Name == "One" && row.Rival == nil, true)
		testkit.Equal(t, "the shape of 2", decoder.Decode(packet("02"))[0].Shape.Name, "Other")
	}
}

func TestAWordThatHoldsTheAPIDSaysWhereAParameterIs(t *testing.T) {
	word, value := unsigned("Stream", 16), unsigned("Value", 8)
	child := container("Child", value)
	child.When = is(word, 0x0805)
	root := container("Header", word, unsigned("Rest", 32))
	root.Children = []*dictionary.Container{child}
	testkit.Must(compile(root))
	testkit.Equal(t, "the APIDs", slices.Collect(value.APIDs.All), []packed.APID{5})
}

func TestHiddenFieldsChooseAmongFamilies(t *testing.T) {
	near, far := unsigned("Near", 8), unsigned("Far", 32)
	near.Hidden, far.Hidden = true, true
	root := afterHeader(near, far)
	root.Ordered = true
	for i, family := range []string{"A", "A", "B"} {
		child := afterHeader(unsigned("Own", 8))
		child.Entries[0].Anchor = dictionary.FromPacketStart
		child.Name = fmt.Sprint(family, i)
		child.Family = family
		child.When = is(near, 1)
		root.Children = append(root.Children, child)
	}
	compiled := testkit.Must(compile(root))
	row := compiled.NewDecoder().Decode(packet("01"))[0]
	testkit.Equal(t, "the shape and its rival", []string{row.Shape.Name, row.Rival.Name}, []string{"A0", "B2"})
	testkit.Equal(t, "whether it is faulty", row.Faulty, false)
	testkit.Equal(t, "the products and the others", []int{len(compiled.Products), len(compiled.Others)}, []int{3, 0})
}
