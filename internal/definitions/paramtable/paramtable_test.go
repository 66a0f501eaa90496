package paramtable_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/paramtable"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const record = `preamble: |
  subtype Gain_Type is Short_Float range 0.0 .. 2.0;
  type Trim_Type is array (0 .. 1) of Interfaces.Integer_8;
  subtype Label_Type is String (1 .. 4);
fields:
  - {name: Serial, type: Interfaces.Unsigned_64, format: U64}
  - {name: Enabled, type: Boolean, format: U1}
  - {name: Step, type: Integer, format: I7}
  - {name: Gain, type: Gain_Type, format: F32}
  - {name: Trim, type: Trim_Type, format: I8x2}
  - {name: Label, type: Label_Type, format: U8x4}
  - {name: Limit, type: Packed_U16.T, default: "(Value => 9)"}
`

const values = `version: 2
Serial: 9007199254740993
enabled: true
Step: -0x02
Gain: 1.5
Trim: [1, -1]
Label: 'no'
`

func newLayout(t testing.TB) *paramtable.Layout {
	path := testkit.File(t, t.TempDir(), "table.record.yaml", record)
	return testkit.Must(paramtable.LoadLayout(path, nil, func(notice string) { t.Error(notice) }))
}

func build(t testing.TB, l *paramtable.Layout, values string) ([]byte, error) {
	return l.Build(testkit.File(t, t.TempDir(), "values.yaml", values), nil)
}

func TestBuild(t *testing.T) {
	for _, saved := range testkit.AsSaved(values) {
		built := testkit.Must(build(t, newLayout(t), saved))
		testkit.Equal(t, "the table", built[2:],
			testkit.Hex("40000000 0020000000000001 FE 3FC00000 01FF 6E6F0000 0009"))
		testkit.Equal(t, "the CRC", binary.BigEndian.Uint16(built), packed.CRC16(built[2:]))
	}
}

func TestMistakesComeTogether(t *testing.T) {
	_, err := build(t, newLayout(t), "Serial: 1.5\nEnabled: maybe\nStep: 64\nGain: 2.5\nTrim: [1]\nLable: x\n")
	testkit.Says(t, err,
		"values.yaml:1: Serial",
		"values.yaml:2: Enabled",
		"values.yaml:3: Step...-64 to 63",
		"values.yaml:4: Gain...0 to 2",
		"values.yaml:5: Trim...2",
		"values.yaml:6: ...did you mean Label?",
		"Label has no value and no default")
}

func TestWhatShowPrintsBuildsTheSameTable(t *testing.T) {
	l := newLayout(t)
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		body := testkit.Noise(random, 21)
		binary.BigEndian.PutUint32(body[9:], math.Float32bits(2*random.Float32()))
		want := paramtable.Assemble(random.Float32(), body)
		shown := testkit.Must(l.Show(want))
		got, err := build(t, l, shown)
		if err != nil || !bytes.Equal(got, want) {
			t.Fatalf("%X was shown as\n%s\nand built as %X, %v", want, shown, got, err)
		}
	}
}

func TestDiffByField(t *testing.T) {
	l := newLayout(t)
	from := testkit.Must(build(t, l, values))
	to := testkit.Must(build(t, l, strings.Replace(values, "[1, -1]", "[1, 5]", 1)))
	lines := testkit.Must(l.Diff(from, to))
	testkit.Says(t, lines[0], "CRC: ... -> ")
	testkit.Equal(t, "the other lines", lines[1:], []string{"Trim[1]: -1 -> 5"})

	_, err := l.Diff(from, to[:len(to)-1])
	testkit.Says(t, err, "the table has 26 bytes...makes one of 27")
}

func TestDiffByByte(t *testing.T) {
	from := paramtable.Assemble(1, make([]byte, 20))
	to := paramtable.Assemble(1, testkit.Hex("01 00", strings.Repeat("FF", 17), "00 07"))
	var noLayout *paramtable.Layout
	lines := testkit.Must(noLayout.Diff(from, to))
	testkit.Equal(t, "the lines after the CRC", lines[1:], []string{
		"length: 26 -> 27",
		"at byte 6: 00 -> 01",
		"at byte 8: " + strings.Repeat("00", 16) + " -> " + strings.Repeat("ff", 16),
		"at byte 24: 00 -> ff",
	})
}

func FuzzValues(f *testing.F) {
	f.Add(values)
	l := newLayout(f)
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		if built, err := l.Build(testkit.File(t, folder, "values.yaml", text), nil); err == nil {
			again, err := l.Build(testkit.File(t, folder, "values.yaml", testkit.Must(l.Show(built))), nil)
			testkit.OK(t, err)
			testkit.Equal(t, "the table, shown and built again", again, built)
		}
	})
}

func TestALayoutTakesTypesFromOtherFoldersAndHasAFixedSize(t *testing.T) {
	types := t.TempDir()
	testkit.File(t, types, "gains.array.yaml", "type: Short_Float\nformat: F32\nlength: 3\n")
	load := func(field string) (*paramtable.Layout, error) {
		path := testkit.File(t, t.TempDir(), "table.record.yaml", "fields:\n  - "+field)
		return paramtable.LoadLayout(path, []string{types}, func(notice string) { t.Error(notice) })
	}
	testkit.Equal(t, "the size", testkit.Must(load("{name: Gains, type: Gains.T}")).Type.Size(), 12)
	_, err := load("{name: Gains, type: Gains.T, variable_length: Count}")
	testkit.Says(t, err, "table.record.yaml:2: ...a table has a fixed size")
}
