package adamant_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

const modeEnums = `enums:
  - name: Kind
    literals:
      - {name: Idle, value: 0x00}
      - {name: Busy, value: 0x1A}
`

// products returns a list with a product of APID 1 on each line from the second.
func products(items ...string) string {
	text := "data_products:\n"
	for _, item := range items {
		text += "  - " + strings.Replace(item, "{", "{apid: 1, time: current_time, ", 1) + "\n"
	}
	return text
}

func folderWith(t testing.TB, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		testkit.File(t, folder, name, text)
	}
	return folder
}

func TestAdamantTypes(t *testing.T) {
	folder := folderWith(t, map[string]string{
		"mode.enums.yaml": modeEnums,
		"pair.array.yaml": "type: Interfaces.Integer_8\nformat: I8\nlength: 2\n",
		"state.record.yaml": `preamble: |
  subtype Level_Type is Natural range 1 .. 2**4 - 6;
fields:
  - {name: Kind, type: Mode.Kind.E, format: E8}
  - {name: Hot, type: Boolean, format: U1}
  - {name: Level, type: Level_Type, format: U7}
  - {name: Pair, type: Pair.T}
`})
	loaded, _, err := loadFrom(t, folder, products(
		"{name: S, type: State.T, offset: 0}",
		"{name: F, type: Packed_F32.T_Le, offset: 4}",
		"{name: U, type: Packed_U16.T_Le, offset: 8}"))
	testkit.OK(t, err)
	testkit.Equal(t, "sound values", decode(t, loaded, "1A8A01FF 0000C03F 3412"),
		"{S.Kind:Busy,S.Hot:true,S.Level:10,S.Pair:[1,-1],F:1.5,U:4660}")
	testkit.Equal(t, "values outside their types", decode(t, loaded, "070B01FF 0000C03F 3412"),
		"{S.Kind:7,S.Hot:false,S.Level:11,S.Pair:[1,-1],F:1.5,U:4660},invalid:[S.Kind,S.Level]")
}

func TestTheKeysThatAdamantLacks(t *testing.T) {
	check(t, products("{name: V, type: Packed_U16.T, offset: 0, calibration: {polynomial: [-1, -2]}}"),
		"{V:-101}", "0032")
	check(t, products("{name: V, bit_offset: 3, bit_length: 5, data_type: int}"), "{V:-5}", "5B")
	check(t, products("{name: V, bit_length: 8, offset: 0, calibration: {spline: [[0, 0], [10, 100], [20, 110]]}, "+
		"limits: {warning: {max: 60}, critical: {max: 104}}}"),
		"{V:50} {V:70},limits:{V:warning} {V:105},limits:{V:critical} {V:null}",
		"05", "07", "0F", "FF")

	loaded, _, err := load(t, "packet_time: cds\n"+products("{name: V, bit_length: 8, offset: 8}"))
	testkit.OK(t, err)
	testkit.Says(t, decode(t, loaded, "5A45 00000007 0089 01"), "time:2021-04-09T00:00:00.007137Z")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := products("{name: A, bit_length: 8, offset: 0}", "{name: B, bit_length: 8, data_type: int, offset: 1}")
	for _, saved := range testkit.AsSaved(clean) {
		check(t, saved, "{A:1,B:-2}", "01FE")
	}
}

func TestYAMLMistakesComeTogether(t *testing.T) {
	refused(t, products(
		"{name: A, type: Packed_U61.T, offset: 0}",
		"{name: B, type: Packed_U16.T, ofset: 0}",
		"{name: a, type: Packed_U16.T, offset: -1}",
		"{name: C, bit_length: 12, data_type: float, offset: 0}",
		"{name: D, bit_length: 8, offset: 0, limits: {warning: {min: 2, max: 1}}}"),
		"defs:2: ...Packed_U61",
		"defs:3: ...did you mean offset?",
		"defs:4: a is already a product",
		"defs:4: ...-1",
		"defs:5: a float has 32 or 64",
		"defs:6: min is above max")
	refused(t, "data_products:\n\t- name: A\n", "defs:2: ...tab")
	refused(t, "with: x\ndescription:\u00A0y\ndata_products:\n", "defs:2: ...no-break space")
	refused(t, "```yaml\ndata_products:\n```\n", "defs:1: ...Markdown fence")
}

func TestCyclicAndEndlessTypesAreRefused(t *testing.T) {
	files := map[string]string{
		"a.record.yaml": "fields:\n  - {name: B, type: B.T}\n",
		"b.record.yaml": "fields:\n  - {name: A, type: A.T}\n",
	}
	for i := range 100 {
		files[fmt.Sprintf("deep%d.record.yaml", i)] = fmt.Sprintf("fields:\n  - {name: X, type: Deep%d.T}\n", i+1)
		files[fmt.Sprintf("wide%d.record.yaml", i)] = fmt.Sprintf(
			"fields:\n  - {name: X, type: Wide%d.T}\n  - {name: Y, type: Wide%[1]d.T}\n", i+1)
	}
	files["wide50.record.yaml"] = "fields:\n  - {name: X, type: Packed_U16.T}\n"
	complaints := map[string]string{"A": "b.record.yaml:2: ...itself", "Deep0": "64", "Wide0": "record.yaml:"}
	for name, want := range complaints {
		_, _, err := loadFrom(t, folderWith(t, files), products("{name: V, offset: 0, type: "+name+".T}"))
		testkit.Says(t, err, want)
	}
	bomb := "a0: &a0 [x, x]\n"
	for i := range 60 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	refused(t, bomb+"data_products: *a60\n", "defs:")
	refused(t, "data_products: "+strings.Repeat("[", 100_000), "defs")
}

func FuzzProducts(f *testing.F) {
	folder := folderWith(f, map[string]string{"mode.enums.yaml": modeEnums})
	fuzz(f, folder, "packet_time: cuc,coarse=4,fine=2\n"+products(
		"{name: A, type: Packed_U16.T, offset: 0, default_at_set_up: '(Value => 3)'}",
		"{name: B, bit_offset: 3, bit_length: 9, units: V, calibration: {spline: [[0, 0], [1, 2]]}, "+
			"limits: {warning: {min: 1}}}"))
}

func FuzzRecords(f *testing.F) {
	f.Add(`preamble: |
  type Kind is (A, B);
  for Kind use (A => 1, B => 16#2#);
  type Small is mod 2**4;
  subtype Name is String (1 .. 2);
fields:
  - {name: K, type: Kind, format: E4, default: A}
  - {name: S, type: Small, format: U4}
  - {name: N, type: Name, format: U8x2}
  - {name: M, type: Mode.Kind.E, format: E8}
`)
	f.Add("type: Short_Float\nformat: F32\nlength: 3\n")
	folder := folderWith(f, map[string]string{"mode.enums.yaml": modeEnums})
	f.Fuzz(func(t *testing.T, text string) {
		testkit.File(t, folder, "it.record.yaml", text)
		if loaded, _, err := loadFrom(t, folder, products("{name: V, offset: 0, type: It.T}")); err == nil {
			decode(t, loaded, strings.Repeat("12", 40))
		}
	})
}
