package telecommand

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// sample is a random type, with a way to draw what is typed for it and the raw value, in JSON, that this stands for.
type sample struct {
	*Type
	draw func() (typed, raw string)
}

// inventor makes random definitions. Bits that are counted from different ends cannot share a byte, so a
// definition has either little-endian bit fields or the other kinds.
type inventor struct {
	*rand.Rand
	little bool
}

func (v inventor) order(bits int) datatype.Order {
	switch {
	case v.little:
		return datatype.LittleEndian
	case bits%8 == 0 && v.IntN(3) == 0:
		return datatype.Swapped
	case v.IntN(5) == 0:
		return datatype.Reversed
	}
	return datatype.BigEndian
}

func (v inventor) integer() sample {
	bits := 2 + v.IntN(63)
	t := &Type{Field: datatype.Field{Bits: bits, Order: v.order(bits), Kind: datatype.Kind(v.IntN(2))}}
	t.Sign = datatype.SignForm(v.IntN(3))
	return sample{t, func() (string, string) {
		n := []uint64{0, math.MaxUint64, v.Uint64()}[v.IntN(3)] >> (64 - bits)
		text := strconv.FormatUint(n, 10)
		if t.Kind == datatype.Signed {
			text = strconv.FormatInt(int64(n>>1)*int64(1-2*v.IntN(2)), 10)
		}
		return text, text
	}}
}

func (v inventor) single() sample {
	switch v.IntN(6) {
	case 0:
		bits := 16 << v.IntN(3)
		t := &Type{Field: datatype.Field{Kind: datatype.Float, Bits: bits, Order: v.order(bits)}}
		return sample{t, func() (string, string) {
			text := fmt.Sprint(float64(v.IntN(2000)-1000) / 8)
			return text, text
		}}
	case 1:
		t := &Type{Field: datatype.Field{Bits: 5, Order: v.order(5)}}
		for i := range 4 {
			t.Labels = append(t.Labels, Label{Name: fmt.Sprint("L", i), Value: Integer(int64(7 * i))})
		}
		return sample{t, func() (string, string) {
			i := v.IntN(4)
			return fmt.Sprint("l", i), fmt.Sprint(7 * i)
		}}
	case 2:
		t := &Type{Field: datatype.Field{Kind: datatype.Signed, Bits: 14, Order: v.order(14)}, Rounding: Nearest}
		t.Calibration = &datatype.Calibration{Polynomial: []float64{3, 10}}
		return sample{t, func() (string, string) {
			n := v.IntN(2000) - 1000
			return fmt.Sprint(float64(n) / 10), fmt.Sprint(n + 3)
		}}
	case 3:
		if !v.little {
			return v.content()
		}
	}
	return v.integer()
}

func (v inventor) content() sample {
	t := &Type{Field: datatype.Field{Kind: datatype.Text, Form: new(datatype.TextForm)}, Size: Size{Sizing: OwnSize}}
	switch v.IntN(5) {
	case 0:
		t.Form.TagBytes = 1 + v.IntN(2)
	case 1:
		t.Form.Terminator = []byte{0}
	case 2:
		t.Form.Wide, t.Form.Terminator = binary.LittleEndian, []byte{0, 0}
	case 3:
		t.Bits, t.Size = 8*12, Size{}
	default:
		return sample{&Type{Field: datatype.Field{Kind: datatype.Bytes, Bits: 32}}, func() (string, string) {
			digits := hex.EncodeToString(binary.BigEndian.AppendUint32(nil, v.Uint32()))
			return digits, strconv.Quote(digits)
		}}
	}
	return sample{t, func() (string, string) {
		text := ""
		for range v.IntN(7) {
			text += string([]rune(`a ,"]é\`)[v.IntN(7)])
		}
		return text, strconv.Quote(text)
	}}
}

// drawItem is draw for a value within JSON.
func (s sample) drawItem() (typed, raw string) {
	typed, raw = s.draw()
	if !s.isArray() && !s.isRecord() && !s.Kind.Numeric() {
		typed = strconv.Quote(typed)
	}
	return typed, raw
}

func (v inventor) list(t *Type, element sample, count func() int) sample {
	t.Element = element.Type
	return sample{t, func() (string, string) {
		n := count()
		typed, raw := make([]string, n), make([]string, n)
		for i := range n {
			typed[i], raw[i] = element.drawItem()
		}
		return "[" + strings.Join(typed, ", ") + "]", "[" + strings.Join(raw, ",") + "]"
	}}
}

func (v inventor) any(depth int) sample {
	switch {
	case depth > 0 && v.IntN(5) == 0:
		t := &Type{Field: datatype.Field{Count: 1 + v.IntN(3)}}
		return v.list(t, v.any(depth-1), func() int { return t.Count })
	case depth > 0 && v.IntN(5) == 0:
		a, b := v.any(depth-1), v.any(depth-1)
		t := &Type{Members: []*Parameter{argument("a", a.Type), argument("b", b.Type)}}
		return sample{t, func() (string, string) {
			typedA, rawA := a.drawItem()
			typedB, rawB := b.drawItem()
			return fmt.Sprintf(`{"b": %s, "a": %s}`, typedB, typedA), fmt.Sprintf(`{"a":%s,"b":%s}`, rawA, rawB)
		}}
	}
	return v.single()
}

// command returns a definition, and the samples of the arguments that are to be given.
func (v inventor) command(opcode int) (*Definition, map[string]sample) {
	parameters := []*Parameter{fixed("opcode", fmt.Sprintf("%02x", opcode)), fixed("checksum", "00")}
	samples := map[string]sample{}
	for i := range v.IntN(8) {
		name := fmt.Sprint("a", i)
		s := v.any(2)
		if v.IntN(8) == 0 {
			counter := argument("n"+name, &Type{Field: datatype.Field{Bits: 3, Order: v.order(3)}})
			parameters = append(parameters, counter)
			t := &Type{Size: Size{Sizing: Counted, From: counter.Name, Slope: 1}}
			s = v.list(t, s, func() int { return v.IntN(4) })
		}
		parameters = append(parameters, argument(name, s.Type))
		samples[name] = s
	}
	d := define(fmt.Sprint("C", opcode), parameters...)
	for i := 3; i < len(d.Entries); i++ {
		d.Entries[i].Offset = v.IntN(2) * v.IntN(12)
	}
	if v.IntN(4) == 0 {
		samples["last"] = v.integer()
		last := argument("last", samples["last"].Type)
		d.Parameters = append(d.Parameters, last)
		d.Entries = append(d.Entries, Entry{Parameter: last, Anchor: FromEnd, Offset: -64})
	}
	return d, samples
}

func TestRandomArgumentsOfRandomDefinitionsDecodeToTheirRawValues(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7007))
	var definitions []*Definition
	var samples []map[string]sample
	for opcode := range 256 {
		d, s := inventor{random, opcode%4 == 0}.command(opcode)
		definitions, samples = append(definitions, d), append(samples, s)
	}
	set := NewSet(definitions)
	sums := append(checksum.For(packed.Telecommand), checksum.None)
	for round := range 10 * len(definitions) {
		i := round % len(definitions)
		c, err := set.Find(definitions[i].Name)
		if err != nil {
			t.Fatal(err)
		}
		var given []Given
		want := map[string]string{}
		for _, a := range c.Arguments {
			if s, drawn := samples[i][a.Name]; drawn {
				typed, raw := s.draw()
				given, want[a.Name] = append(given, Given{a.Name, typed}), raw
			}
		}
		random.Shuffle(len(given), func(a, b int) { given[a], given[b] = given[b], given[a] })
		checkRoundTrip(t, set, c, given, want, sums[random.IntN(len(sums))])
	}
}

func checkRoundTrip(t *testing.T, set *Set, c *Command, given []Given, want map[string]string, sum checksum.Checksum) {
	t.Helper()
	options := Options{Checksum: sum}
	encoded, err := c.Encode(given, options)
	packet := encoded.Packet
	if err != nil || packed.SizeOf(packet) != len(packet) || !sum.Holds(packet) {
		t.Fatalf("%s %v: got %x, %v", c.Name, given, packet, err)
	}
	decoded, values, err := set.DecodeWith(packet, sum)
	if err != nil || decoded != c {
		t.Fatalf("%s %v: %x decodes as %v, %v", c.Name, given, packet, decoded, err)
	}
	var retyped []Given
	for _, value := range values {
		if raw, drawn := want[value.Name]; drawn && value.RawJSON != raw {
			t.Fatalf("%s %v: %s decodes as %s, want %s", c.Name, given, value.Name, value.RawJSON, raw)
		}
		retyped = append(retyped, Given{value.Name, value.Text})
	}
	for _, request := range [][]Given{given, retyped} {
		again, err := c.Encode(request, options)
		if err != nil || string(again.Packet) != string(packet) {
			t.Fatalf("%s %v: encoding again gives %x, %v; want %x", c.Name, request, again.Packet, err, packet)
		}
	}
}

// FuzzEncode checks that any text is refused or gives a packet that decodes, and that any packet can be tried.
func FuzzEncode(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(seed, `[{"a": 1, "b": "x"}, -2.5e1]`)
		f.Add(seed, "1")
	}
	f.Fuzz(func(t *testing.T, seed uint64, text string) {
		d, _ := inventor{Rand: rand.New(rand.NewPCG(seed, 0))}.command(1)
		set := NewSet([]*Definition{d})
		_, _, _ = set.Decode(append([]byte{0x18, 0x65, 0xC0, 0, 0, 0, 1, 0}, text...))
		c := set.All()[0]
		var given []Given
		for _, a := range c.Arguments {
			given = append(given, Given{a.Name, text})
		}
		if encoded, err := c.Encode(given, Options{}); err == nil {
			if _, _, err := set.Decode(encoded.Packet); err != nil {
				t.Errorf("%x: %v", encoded.Packet, err)
			}
		}
	})
}
