package dictionary_test

import (
	"bytes"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func countedBy(p *dictionary.Parameter) *dictionary.Repeat {
	return &dictionary.Repeat{Varying: &dictionary.Size{Operand: dictionary.Operand{Parameter: p}, Slope: 1}}
}

func TestAnArrayTakesTheRestOfThePacket(t *testing.T) {
	list := parameter("List", datatype.Field{Bits: 16, Count: 1})
	list.Size = &dictionary.Size{Rest: true, Intercept: -8}
	root := afterHeader(list)
	last := dictionary.Entry{Parameter: unsigned("Last", 8), Anchor: dictionary.FromPacketEnd, Offset: -8}
	root.Entries = append(root.Entries, last)
	decoder := testkit.Must(compile(root)).NewDecoder()

	row := &decoder.Decode(packet("0001 0002 09"))[0]
	testkit.Equal(t, "the elements", row.Elements(0), 2)
	testkit.Equal(t, "the last of them", row.Element(0, 1), 2)
	testkit.Equal(t, "the last byte", row.Raw[1], 9)
	row = &decoder.Decode(packet("0001 00 09"))[0]
	testkit.Equal(t, "the state with a byte left over", row.State(0), dictionary.Invalid)
}

func TestAShortPacketMayBeAllowed(t *testing.T) {
	root := afterHeader(unsigned("A", 8), unsigned("B", 8))
	root.AllowShort = true
	row := &testkit.Must(compile(root)).NewDecoder().Decode(packet("01"))[0]
	testkit.Equal(t, "the states", []dictionary.State{row.State(0), row.State(1)},
		[]dictionary.State{dictionary.Valid, dictionary.Absent})
	testkit.Equal(t, "whether it is faulty", row.Faulty, false)
}

func TestRepeatsThatTakeNoRoomEnd(t *testing.T) {
	count, value := unsigned("Count", 8), unsigned("Value", 8)
	overAndOver := container("Over", value)
	overAndOver.Entries[0].Offset = -8
	for _, body := range []*dictionary.Container{container("Empty"), overAndOver} {
		for range 20 { // That would be 255^20 turns.
			body = &dictionary.Container{Entries: []dictionary.Entry{{Include: body, Repeat: countedBy(count)}}}
		}
		root := afterHeader(count)
		root.Entries = append(root.Entries, dictionary.Entry{Include: body}, dictionary.Entry{Parameter: value})
		data := bytes.Repeat([]byte{0xFF}, 100)
		row := testkit.Must(compile(root)).NewDecoder().Decode(testkit.SpacePacket(1, 0, data))[0]
		testkit.Equal(t, "whether it is short", row.Short, true)
	}
}

func TestAProductComesFromTheLastPlaceThatThePacketHas(t *testing.T) {
	twice := unsigned("Twice", 8)
	root := afterHeader(twice, twice)
	root.Entries[1].When = is(twice, 1)
	testkit.Equal(t, "the products", testkit.Must(compile(root)).Shapes[0].Products,
		[]dictionary.Product{{Slot: 0, Cell: 0, NumberSize: 1}, {Slot: 1, Cell: 1, NumberSize: 1}})
}

func TestConditionsRepeatsAndChoicesDoNotAllocate(t *testing.T) {
	count := unsigned("Count", 8)
	child := container("Child", unsigned("List", 8), unsigned("Extra", 8))
	child.Entries[0].Repeat = countedBy(count)
	child.Entries[1].When = is(count, 2)
	root := afterHeader(count)
	root.Children = []*dictionary.Container{child, container("Rival")}
	decoder := testkit.Must(compile(root)).NewDecoder()
	packets := [][]byte{packet("02 AABB 09"), packet("00"), packet("09 AA")}
	allocations := testing.AllocsPerRun(10, func() {
		for _, p := range packets {
			decoder.Decode(p)
		}
	})
	testkit.Equal(t, "the allocations", allocations, 0)
}

func TestASizeOfZeroMayShowTheRest(t *testing.T) {
	count, block := unsigned("Count", 8), parameter("Block", datatype.Field{Kind: datatype.Bytes})
	block.Size = &dictionary.Size{Operand: dictionary.Operand{Parameter: count}, Slope: 8, ZeroShowsRest: true}
	decoder := testkit.Must(compile(afterHeader(count, block, unsigned("Next", 8)))).NewDecoder()
	row := &decoder.Decode(packet("000708"))[0]
	testkit.Equal(t, "the block", row.AppendContent(nil, 1, 0), []byte{7, 8})
	testkit.Equal(t, "the entry behind it", row.Raw[2], 7)
}
