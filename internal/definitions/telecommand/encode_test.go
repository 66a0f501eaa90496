package telecommand

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func unsigned(bits int) *Type { return &Type{Field: datatype.U("", bits), Whole: true} }

func argument(name string, t *Type) *Parameter { return &Parameter{Name: name, Type: t} }

func withDefault(p *Parameter, text string) *Parameter {
	p.Default = &text
	return p
}

func fixed(name, digits string) *Parameter {
	value, _ := hex.DecodeString(digits)
	return Constant(name, value, 8*len(value))
}

func inOrder(name string, parameters ...*Parameter) *Definition {
	d := &Definition{Name: name, Parameters: parameters}
	for _, p := range parameters {
		d.Entries = append(d.Entries, Entry{Parameter: p})
	}
	return d
}

// define puts a primary header of APID 0x65 before some parameters.
func define(name string, parameters ...*Parameter) *Definition {
	return inOrder(name, append([]*Parameter{fixed("header", "1865C0000000")}, parameters...)...)
}

func only(t testing.TB, d *Definition) *Command {
	t.Helper()
	c, err := NewSet([]*Definition{d}).Find(d.Name)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func words(text string) (given []Given) {
	for word := range strings.FieldsSeq(text) {
		name, value, _ := strings.Cut(word, "=")
		given = append(given, Given{name, value})
	}
	return given
}

// expect checks the bytes after the primary header, or if want starts with !, a part of the refusal.
func expect(t *testing.T, c *Command, request, want string) Encoded {
	t.Helper()
	encoded, err := c.Encode(words(request), Options{})
	hint, refused := strings.CutPrefix(want, "!")
	switch {
	case refused && (err == nil || !strings.Contains(err.Error(), hint)):
		t.Errorf("%s: got %x, %v; want a refusal with %q", request, encoded.Packet, err, hint)
	case !refused && (err != nil || hex.EncodeToString(encoded.Packet[6:]) != want):
		t.Errorf("%s: got %x, %v; want %s", request, encoded.Packet, err, want)
	}
	return encoded
}

func TestEachTypeTakesWhatItShouldAndNothingElse(t *testing.T) {
	times := func(factor float64, rounding Rounding) *Type {
		f := datatype.I("", 16)
		f.Calibration = &datatype.Calibration{Polynomial: []float64{0, factor}}
		return &Type{Field: f, Rounding: rounding, Ranges: []Range{{Min: Integer(-20), Max: Integer(60)}}}
	}
	overflowing := func(o Overflow) *Type { return &Type{Field: datatype.I("", 8), Overflow: o} }
	text := func(bits int, form datatype.TextForm, size Size) *Type {
		return &Type{Field: datatype.Field{Kind: datatype.Text, Bits: bits, Form: &form}, Size: size}
	}
	modes := []Label{{Name: "OFF", Value: Integer(0)}, {Name: "On", Value: Integer(3)}, {Name: "ON", Value: Integer(4)}}
	point := &Type{Members: []*Parameter{argument("x", unsigned(8)), withDefault(argument("y", unsigned(8)), "9")}}
	for name, test := range map[string]struct {
		t     *Type
		cases []string
	}{
		"uint64": {unsigned(64), []string{
			"18446744073709551615", "ffffffffffffffff", "18446744073709551616", "!fit", "-1", "!from 0", "1.5",
			"!whole",
			"9007199254740993.000000", "!fit", "0x1_0", "0000000000000010", "1.000", "!thousands", "",
			"!not a number"}},
		"float32": {&Type{Field: datatype.F("", 32)}, []string{
			"-2.5", "c0200000", "1e39", "!fit", "NaN", "!not a number", "inf", "!not a number", "1,5",
			"!not a number"}},
		"float16": {&Type{Field: datatype.F("", 16)}, []string{"65519", "7bff", "65520", "!fit", "-1.5", "be00"}},
		"decimal": {&Type{Field: datatype.Field{Bits: 16, DigitBits: 4}}, []string{"1907", "1907", "10000", "!9999"}},
		"nearest": {times(4, Nearest),
			[]string{"-12.25", "ffcf", "0.125", "0001", "-0.125", "0000", "61", "!-20 to 60"}},
		"cut":      {times(4, TowardZero), []string{"-0.7", "fffe", "0.7", "0002"}},
		"too wide": {times(1000, Nearest), []string{"40", "!40000 when raw"}},
		"clamped":  {overflowing(Saturate), []string{"300", "7f", "-300", "80"}},
		"wrapped":  {overflowing(Truncate), []string{"300", "2c", "-272", "f0"}},
		"pattern":  {overflowing(AllowUnsigned), []string{"255", "ff", "256", "!-128 to 255", "-129", "!fit"}},
		"labels": {&Type{Field: datatype.U("", 8), Labels: modes}, []string{
			"off", "00", "On", "03", "ON", "04", "on", "!letter case", "4", "04", "5", "!OFF, On, ON"}},
		"buffer": {text(24, datatype.TextForm{Terminator: []byte{';'}}, Size{}), []string{
			"a", "613b00", "abc", "616263", "abcd", "!up to 3 bytes", "a;", "!terminator"}},
		"tagged": {text(0, datatype.TextForm{TagBytes: 2}, Size{Sizing: OwnSize, MaxBits: 32}), []string{
			"", "0000", "é", "0002c3a9", "abc", "!up to 2 bytes"}},
		"latin": {text(8, datatype.TextForm{Charset: datatype.Latin1}, Size{}), []string{"é", "e9", "€", "!has no"}},
		"bytes": {&Type{Field: datatype.Field{Kind: datatype.Bytes, Bits: 16}}, []string{
			"0xA5", "a500", "a5a", "!hex", "010203", "!up to 2 bytes"}},
		"array": {&Type{Field: datatype.Field{Count: 2}, Element: point}, []string{
			`[{"x":1,"y":2},{x:0x10}]`, "01021009", `[{"x":1}]`, "!has 1 element", `[{"x":1,"x":2},{"x":1}]`, "!twice",
			`[{"x":1},{"z":1}]`, "!element 1", `[{"x":1},]`, "!no value", `[{"x":1},{"x":1]`, "!not closed"}},
	} {
		t.Run(name, func(t *testing.T) {
			c := only(t, define("Go", argument("v", test.t)))
			for i := 0; i < len(test.cases); i += 2 {
				expect(t, c, "v="+test.cases[i], test.cases[i+1])
			}
		})
	}
}

func TestEveryMistakeIsListed(t *testing.T) {
	c := only(t, define("Go", fixed("opcode", "07"), argument("level", unsigned(8)), argument("rate", unsigned(8))))
	_, err := c.Encode(words("level=1 LEVEL=2 opcode=7 rat=1"), Options{})
	for _, hint := range []string{"level is given twice", "fixes opcode", "did you mean rate?", "rate is missing"} {
		if err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("%v lacks %q", err, hint)
		}
	}
}

func TestACounterIsWorkedOutOrMustAgree(t *testing.T) {
	list := &Type{Element: unsigned(8), Size: Size{Sizing: Counted, From: "n", Slope: 1}}
	c := only(t, define("Go", argument("n", unsigned(2)), argument("list", list)))
	expect(t, c, "list=[255]", "7fc0")
	expect(t, c, "n=1 list=[255]", "7fc0")
	expect(t, c, "n=2 list=[255]", "!make them agree")
	expect(t, c, "list=[1,2,3,4]", "!n cannot hold")

	name := &Type{Field: datatype.Field{Kind: datatype.Text}, Size: Size{Sizing: Counted, From: "n", Slope: 8}}
	counter := argument("n", &Type{Field: datatype.U("", 8), Overflow: Saturate})
	c = only(t, define("Go", counter, argument("name", name), fixed("end", "ff")))
	expect(t, c, "name=ab n=3", "03616200ff")
	expect(t, c, "name=ab n=1", "!make them agree")
	expect(t, c, "name="+strings.Repeat("a", 256), "!n cannot hold")
}

func TestHazardsComeFromTheCommandItsLabelsAndOverrides(t *testing.T) {
	opcode := withDefault(argument("opcode", unsigned(8)), "7")
	opcode.Role = Identifying
	cover := &Type{Field: datatype.U("", 8), Labels: []Label{
		{Name: "SHUT", Value: Integer(0)}, {Name: "AJAR", Value: Integer(1)},
		{Name: "OPEN", Value: Integer(1), Hazard: "it may blind"},
	}}
	d := inOrder("Go", withDefault(argument("stream", unsigned(16)), "0x1865"), argument("sequence", unsigned(16)),
		argument("length", unsigned(16)), opcode, withDefault(argument("cover", cover), "OPEN"))
	c := only(t, d)
	for request, want := range map[string]string{
		"cover=SHUT opcode=0x7 length=99": "", "": "it may blind", "cover=AJAR": "it may blind",
		"cover=1":             "it may blind",
		"cover=SHUT opcode=8": "opcode is overridden", "cover=SHUT stream=0x1866": "stream is overridden",
	} {
		encoded, err := c.Encode(words(request), Options{})
		if err != nil || !strings.Contains(encoded.Hazard, want) || (want == "") != (encoded.Hazard == "") {
			t.Errorf("%s: got %q, %v; want %q", request, encoded.Hazard, err, want)
		}
		if got := hex.EncodeToString(encoded.Packet[2:6]); got != "c0000001" {
			t.Errorf("%s: the flags, the count and the length are %s", request, got)
		}
	}
}

func TestAChecksumGoesInItsRoomOrIsAppended(t *testing.T) {
	for _, test := range []struct {
		last *Parameter
		sum  checksum.Checksum
		size int // 0 if it is refused
	}{
		{argument("Checksum", unsigned(8)), checksum.XOR8, 8},
		{fixed("opcode", "05"), checksum.XOR8, 0},
		{fixed("checksum", "0000"), checksum.XOR8, 0},
		{argument("packet_crc", unsigned(16)), checksum.CCITT, 9},
		{fixed("checksum", "00"), checksum.CCITT, 10},
		{withDefault(argument("file_crc", unsigned(16)), "1"), checksum.CCITT, 11},
	} {
		counted := 0
		count := func(packed.APID) packed.SequenceCount {
			counted++
			return 9
		}
		c := only(t, define("Go", fixed("function", "01"), test.last))
		encoded, err := c.Encode(nil, Options{Checksum: test.sum, Count: count})
		packet := encoded.Packet
		if test.size == 0 {
			if err == nil || !strings.Contains(err.Error(), test.last.Name) || counted != 0 {
				t.Errorf("%s: got %x, %v, after %d counts", test.last.Name, packet, err, counted)
			}
			continue
		}
		whole := len(packet) == test.size && packed.SizeOf(packet) == test.size && test.sum.Holds(packet)
		if err != nil || !whole || packed.SequenceCountOf(packet) != 9 || counted != 1 {
			t.Errorf("%s: got %x, %v, after %d counts", test.last.Name, packet, err, counted)
		}
	}
	c := only(t, define("Go", argument("crc", unsigned(16))))
	if _, err := c.Encode(words("crc=7"), Options{Checksum: checksum.CCITT}); err == nil {
		t.Error("a value that was given was written over")
	}
}

func TestWhatIsNotASpacePacketIsLeftOut(t *testing.T) {
	set := NewSet([]*Definition{
		inOrder("Short", fixed("a", "1865")),
		inOrder("Words", fixed("a", "2a49444e3f0a0d")),
		inOrder("Plain", fixed("opcode", "01"), argument("address", unsigned(32)), argument("value", unsigned(32))),
	})
	if len(set.All()) != 0 || len(set.LeftOut) != 3 || set.LeftOut[2].Cause != causeNotSpacePacket {
		t.Errorf("got %v, and left out %v", set.All(), set.LeftOut)
	}
}

func TestFindNeverGuesses(t *testing.T) {
	scoped := func(scope, name string) *Definition {
		d := define(name, fixed("opcode", "01"))
		d.Scope = scope
		return d
	}
	set := NewSet([]*Definition{
		scoped("/Sat/A/", "Noop"), {Scope: "/Sat/B/", Name: "Noop", Fault: &Finding{Cause: "it is broken"}},
		scoped("/Sat/", "Reset"), scoped("/Sat/", "RESET"), scoped("/Sat/", "Twin"), scoped("/Sat/", "Twin"),
		{Scope: "/Sat/", Name: "Base", Abstract: true},
	})
	for name, want := range map[string]string{
		"a/noop": "/Sat/A/Noop", "/Sat/A/Noop": "/Sat/A/Noop", "RESET": "/Sat/RESET", "Noop": "give the full name",
		"B/Noop": "it is broken", "reset": "give the full name", "Twin": "two commands", "Base": "abstract",
		"Rese": "did you mean", "t/A/Noop": "there is no command",
	} {
		c, err := set.Find(name)
		if err == nil && c.FullName != want || err != nil && (want[0] == '/' || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %v, %v; want %s", name, c, err, want)
		}
	}
}

func TestDecodingGivesCalibratedValuesWhereTheyAreKnown(t *testing.T) {
	converted := func(coefficients ...float64) *Type {
		f := datatype.U("", 8)
		f.Calibration = &datatype.Calibration{Polynomial: coefficients}
		return &Type{Field: f, Rounding: Nearest}
	}
	set := NewSet([]*Definition{
		define("Set", fixed("opcode", "01"), argument("line", converted(0, 10)), argument("curve", converted(0, 0, 1))),
		define("Any", argument("opcode", unsigned(8)), argument("word", unsigned(16))),
		define("One", fixed("opcode", "02")), define("Other", fixed("opcode", "02")),
	})
	decode := func(digits string) (*Command, []Value, error) {
		packet, _ := hex.DecodeString(digits)
		return set.Decode(packet)
	}
	c, values, err := decode("186500070002010309")
	if err != nil || c.Name != "Set" {
		t.Fatal(c, err)
	}
	if line, curve := values[0], values[1]; line.Text != "0.3" || line.Raw != "3" || line.OnlyRaw || !curve.OnlyRaw {
		t.Errorf("got %+v", values)
	}
	for digits, want := range map[string]error{
		"1865c000000002": ErrAmbiguous, "1866c000000002": ErrUnknown, "1865c00000040103090000": ErrMisfit,
	} {
		if _, _, err := decode(digits); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", digits, err, want)
		}
	}
}

func BenchmarkEncode(b *testing.B) {
	volts := datatype.U("", 16)
	volts.Calibration = &datatype.Calibration{Polynomial: []float64{8, 64}}
	modes := []Label{
		{Name: "OFF", Value: Integer(0)}, {Name: "HOLD", Value: Integer(1)}, {Name: "BAKE", Value: Integer(2)},
	}
	types := []*Type{
		unsigned(8), unsigned(3), unsigned(13), unsigned(32), {Field: datatype.I("", 16)}, unsigned(64), unsigned(16),
		{Field: datatype.F("", 32)}, {Field: datatype.U("", 8), Labels: modes},
		{Field: volts, Rounding: Nearest, Ranges: []Range{{Min: Integer(0), Max: Integer(100)}}},
	}
	texts := strings.Fields("7 5 4000 0x20000000 -1234 1400000000 512 2.5 BAKE 12.5")
	parameters := []*Parameter{fixed("opcode", "01"), fixed("checksum", "00")}
	var given []Given
	for i, t := range types {
		parameters = append(parameters, argument(fmt.Sprint("argument_", i), t))
		given = append(given, Given{fmt.Sprint("argument_", i), texts[i]})
	}
	c := only(b, define("Go", parameters...))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := c.Encode(given, Options{Checksum: checksum.XOR8}); err != nil {
			b.Fatal(err)
		}
	}
}
