package dictionary_test

import (
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func parameter(name string, f datatype.Field) *dictionary.Parameter {
	f.Name = "Value"
	return &dictionary.Parameter{Name: name, Source: datatype.Record(name, f)}
}

func unsigned(name string, bits int) *dictionary.Parameter {
	return parameter(name, datatype.Field{Bits: bits})
}

func container(name string, parameters ...*dictionary.Parameter) *dictionary.Container {
	c := &dictionary.Container{Name: name}
	for _, p := range parameters {
		c.Entries = append(c.Entries, dictionary.Entry{Parameter: p})
	}
	return c
}

// afterHeader returns a container whose parameters follow the primary header.
func afterHeader(parameters ...*dictionary.Parameter) *dictionary.Container {
	c := container("Packet", parameters...)
	c.Entries[0].Offset = dictionary.HeaderBits
	return c
}

// when gives a container the criterion that a parameter stands in some order to a value.
func when(c *dictionary.Container, p *dictionary.Parameter, accept dictionary.Order, value string) {
	c.When = &dictionary.Condition{Left: dictionary.Operand{Parameter: p}, Accept: accept, Value: value}
}

func compile(root *dictionary.Container) (*dictionary.Definitions, error) {
	var problems textfile.Problems
	compiled := dictionary.Compile([]*dictionary.Root{{Container: root}}, &problems)
	return compiled, problems.Err()
}

func TestWhatIsADataProduct(t *testing.T) {
	count := unsigned("Count", 12)
	varying := parameter("Varying", datatype.Field{Kind: datatype.Bytes})
	varying.Size = &dictionary.Size{Operand: dictionary.Operand{Parameter: count}, Slope: 8}
	wide := parameter("Wide", datatype.Field{Kind: datatype.Bytes, Bits: 8 * (packed.MaxProductSize + 1)})
	header, last := unsigned("Header", dictionary.HeaderBits), unsigned("Last", 8)
	compiled := testkit.Must(compile(container("Packet", header, count, wide, varying, last)))

	testkit.Equal(t, "the products", compiled.Products, []*dictionary.Parameter{count, last})
	testkit.Equal(t, "the second id", last.ID, 1)
	testkit.Equal(t, "the bits of a product of 12", count.Product.Bits, 16)
	testkit.Says(t, header.NotProductBecause(), "primary header")
	testkit.Says(t, wide.NotProductBecause(), "product buffer")
	testkit.Says(t, varying.NotProductBecause(), "depends on the packet")
}

func TestAParameterThatComesTwiceIsPublishedFromItsLastPlace(t *testing.T) {
	twice := unsigned("Twice", 8)
	parent := afterHeader(twice)
	parent.Children = []*dictionary.Container{container("Child", twice)}
	shapes := testkit.Must(compile(parent)).Shapes
	testkit.Equal(t, "the parent's", shapes[0].Products, []dictionary.Product{{Slot: 0, Cell: 0, NumberSize: 1}})
	testkit.Equal(t, "the child's", shapes[1].Products, []dictionary.Product{{Slot: 1, Cell: 1, NumberSize: 1}})
}

func TestACriterionOnTheAPIDSaysWhereAParameterIs(t *testing.T) {
	apid, value := unsigned("Any_Name", 11), unsigned("Value", 8)
	child := container("Child", value)
	when(child, apid, dictionary.Less, "3")
	root := container("Header", unsigned("Lead", 5), apid, unsigned("Rest", 32))
	root.Children = []*dictionary.Container{child}
	testkit.Must(compile(root))
	testkit.Equal(t, "the APIDs", slices.Collect(value.APIDs.All), []packed.APID{0, 1, 2})
}

func TestWhatDoesNotCompile(t *testing.T) {
	early := container("Packet", unsigned("Early", 8))
	early.Entries[0].Offset = -1
	_, err := compile(early)
	testkit.Says(t, err, "Early would start before the packet")

	own := unsigned("Own", 8)
	selfish := afterHeader(own)
	when(selfish, own, dictionary.Equal, "many")
	_, err = compile(selfish)
	testkit.Says(t, err, "Own does not come earlier", `"many" is not a value of Own`)

	cyclic := container("Cyclic")
	cyclic.Entries = []dictionary.Entry{{Include: cyclic}}
	_, err = compile(cyclic)
	testkit.Says(t, err, "Cyclic is nested over 64 deep")
}
