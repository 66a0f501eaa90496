package dictionary_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func packet(data string) []byte { return testkit.SpacePacket(1, 0, testkit.Hex(data)) }

func TestIntegersOfEveryWidthAtEveryBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []datatype.Kind{datatype.Unsigned, datatype.Signed} {
		for bits := 1; bits <= 64; bits++ {
			f := datatype.Field{Kind: kind, Bits: bits}
			for skipped := range 8 {
				root := afterHeader(parameter("V", f))
				root.Entries[0].Offset += skipped
				p := testkit.SpacePacket(1, 0, testkit.Noise(random, 9))
				row := testkit.Must(compile(root)).NewDecoder().Decode(p)[0]
				what := fmt.Sprintf("%d bits of kind %d, %d bits into %X", bits, kind, skipped, p)
				testkit.Equal(t, what, row.Raw[0], f.ReadAt(p, dictionary.HeaderBits+skipped))
			}
		}
	}
}

func TestTheFirstChildThatMatchesIsTaken(t *testing.T) {
	kind := unsigned("Kind", 8)
	fallback := container("Fallback")
	low := container("Low")
	one := container("One")
	refused := container("Refused")
	when(low, kind, dictionary.Less, "2")
	when(one, kind, dictionary.Equal, "1")
	when(refused, kind, dictionary.Equal, "2")
	refused.Refused = true
	root := afterHeader(kind)
	root.Children = []*dictionary.Container{fallback, low, one, refused}
	decoder := testkit.Must(compile(root)).NewDecoder()

	testkit.Equal(t, "the shape of 1", decoder.Decode(packet("01"))[0].Shape.Name, "Low")
	testkit.Equal(t, "the rows of 2", len(decoder.Decode(packet("02"))), 0)
	testkit.Equal(t, "the shape of 3", decoder.Decode(packet("03"))[0].Shape.Name, "Fallback")
}

// mixedDecoder decodes a float, a count, that many bytes, and a last byte.
func mixedDecoder() *dictionary.Decoder {
	count := unsigned("Count", 8)
	list := parameter("List", datatype.Field{Bits: 8, Count: 1})
	list.Size = &dictionary.Size{Operand: dictionary.Operand{Parameter: count}, Slope: 1}
	float := parameter("Float", datatype.Field{Kind: datatype.Float, Bits: 32})
	return testkit.Must(compile(afterHeader(float, count, list, unsigned("Last", 8)))).NewDecoder()
}

func TestEachPacketHasItsOwnStates(t *testing.T) {
	const valid, invalid, short = dictionary.Valid, dictionary.Invalid, dictionary.Short
	decoder := mixedDecoder()
	expect := func(data string, want ...dictionary.State) *dictionary.Row {
		t.Helper()
		row := &decoder.Decode(packet(data))[0]
		for cell, state := range want {
			testkit.Equal(t, fmt.Sprintf("cell %d of %s", cell, data), row.State(cell), state)
		}
		return row
	}
	expect("7FC00000 00 09", invalid, valid, valid, valid)
	expect("3FC00000 05 AA", valid, valid, short, short)
	expect("3F", short, short, short, short)
	row := expect("3FC00000 02 AABB 09", valid, valid, valid, valid)
	testkit.Equal(t, "the length of the list", row.Elements(2), 2)
	testkit.Equal(t, "the product behind it", row.AppendProduct(nil, 3), []byte{9})
}

func TestDecodingDoesNotAllocate(t *testing.T) {
	decoder := mixedDecoder()
	packets := [][]byte{packet("3FC00000 02 AABB 09"), packet("7FC00000 00 09"), packet("3F")}
	allocations := testing.AllocsPerRun(10, func() {
		for _, p := range packets {
			decoder.Decode(p)
		}
	})
	testkit.Equal(t, "the allocations", allocations, 0)
}

func TestLittleEndianNumbersAtEveryPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	fields := []datatype.Field{datatype.F("", 16), datatype.F("", 32), datatype.F("", 64)}
	for bits := 4; bits <= 64; bits += 4 {
		fields = append(fields, datatype.U("", bits), datatype.I("", bits))
	}
	for _, f := range fields {
		f.Order = datatype.LittleEndian
		for start := 0; start <= 64; start += 4 {
			root := container("Packet", parameter("V", f), unsigned("Data", 8))
			root.Entries[0].Offset = start
			root.Entries[1].Offset = dictionary.HeaderBits
			decoder := testkit.Must(compile(root)).NewDecoder()
			for _, data := range [][]byte{testkit.Noise(random, 24), testkit.Hex(strings.Repeat("FF7F", 12))} {
				p := testkit.SpacePacket(1, 0, data)
				row, want := decoder.Decode(p)[0], f.ReadAt(p, start)
				what := fmt.Sprintf("%d bits of kind %d, %d bits into %X", f.Bits, f.Kind, start, p)
				testkit.Equal(t, what, row.Raw[0], want)
				testkit.Equal(t, "the fault in "+what, row.Faulty, !f.Valid(want))
			}
		}
	}
}
