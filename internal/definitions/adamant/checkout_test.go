package adamant_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/adamant"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

const probeTypes = `with Configuration;
with Mode; use Mode;
package Probe_Types with SPARK_Mode => On is
   pragma Warnings (Off, "a ""quoted"" word; and more");
   type Pair is record
      Left : Natural;
   end record;
   package Instance is new Queue (Pair);
   package Limits is
      Most : constant Natural := Configuration.Probe_Size - 1;
   end Limits;
   function Is_Full (Count : in Natural; Limit : in Natural) return Boolean;
   type Index is new Natural range 0 .. Limits.Most;
   type Buffer is array (Index) of Interfaces.Unsigned_8 with Component_Size => 8;
   subtype Working is Kind.E;
   subtype Gain is Short_Float range Short_Float'Small .. Short_Float'Large;
   type Angle is delta 0.5 range 0.0 .. 90.0;
private
   subtype Hidden is Index range 1 .. 2;
end Probe_Types;
`

const probeRecord = `description: "Any {{ text }} may stand here."
preamble: |
  use Probe_Types;
  subtype Count is Natural range 0 .. Buffer'Length + Word.Size_In_Bytes;
fields:
  - {name: Used, type: Count, format: U8}
  - {name: Kind, type: Probe_Types.Working, format: E8}
  - {name: Word, type: Word.Register_T_Le}
  - name: Data
    type: Buffer
    format: U8x{{ probe_size }}
`

// checkout is a tree of types, laid out as Adamant's is.
type checkout string

func newCheckout(t *testing.T) checkout {
	c := checkout(t.TempDir())
	for name, text := range map[string]string{
		"config/adamant.configuration.yaml.original": "probe_size: 3 # bytes\n",
		"src/probe/probe.record.yaml":                probeRecord,
		"src/probe/types/probe_types.ads":            probeTypes,
		"src/mode/mode.enums.yaml":                   modeEnums,
		"src/mode/build/mode.ads":                    "package Mode is end Mode;",
		"src/word/.all_path":                         "",
		"src/word/word.record.yaml":                  oneField("Interfaces.Unsigned_16", "U16"),
		"src/test/word.record.yaml":                  oneField("Interfaces.Unsigned_8", "U8"),
		"src/memory/32bit/address.record.yaml":       oneField("System.Address", "U32"),
		"src/memory/64bit/address.record.yaml":       oneField("System.Address", "U64"),
		"src/trace/64bit/trace.array.yaml":           "type: Address.T\nlength: {{ [probe_size, 2] | min }}\n",
		".git/probe.record.yaml":                     "",
	} {
		c.add(t, name, text)
	}
	return c
}

func oneField(typeName, format string) string {
	return "fields:\n  - name: Value\n    type: " + typeName + "\n    format: " + format + "\n"
}

func (c checkout) path(name string) string { return filepath.Join(string(c), name) }

func (c checkout) add(t *testing.T, name, text string) {
	testkit.OK(t, os.MkdirAll(filepath.Dir(c.path(name)), 0o755))
	testkit.File(t, string(c), name, text)
}

// size loads a type with some of the checkout's folders, and returns its bytes, or 0 if it has none.
func (c checkout) size(name string, folders ...string) (size int, notices, err error) {
	reading := dictionary.Reading{Problems: new(textfile.Problems), Notices: new(textfile.Problems)}
	for _, folder := range folders {
		reading.TypeFolders = append(reading.TypeFolders, c.path(folder))
	}
	if record := adamant.LoadType(c.path(name), reading); record != nil {
		size = record.Type.Size()
	}
	return size, reading.Notices.Err(), reading.Problems.Err()
}

func (c checkout) hasSize(t *testing.T, want int, name string, folders ...string) (notices error) {
	t.Helper()
	size, notices, err := c.size(name, folders...)
	testkit.OK(t, err)
	testkit.Equal(t, "the size of "+name, size, want)
	return notices
}

func loadWithTypes(list, folder string) (*dictionary.Definitions, error) {
	options := definitions.Options{Paths: []string{list}, TypeFolders: []string{folder}}
	return options.Load(func(string) {})
}

func TestAProductTakesItsTypesFromACheckout(t *testing.T) {
	list := testkit.File(t, t.TempDir(), "list.yaml", products("{name: P, type: Probe.T, offset: 0}"))
	loaded, err := loadWithTypes(list, string(newCheckout(t)))
	testkit.OK(t, err)
	testkit.Equal(t, "the values", decode(t, loaded, "05 1A 3412 010203", "06 1A 3412 010203"),
		"{P.Used:5,P.Kind:Busy,P.Word.Value:4660,P.Data:[1,2,3]} "+
			"{P.Used:6,P.Kind:Busy,P.Word.Value:4660,P.Data:[1,2,3]},invalid:[P.Used]")
}

func TestTheProjectsConfigurationReplacesTheDefaultOne(t *testing.T) {
	c := newCheckout(t)
	const probe = "src/probe/probe.record.yaml"
	testkit.Says(t, c.hasSize(t, 7, probe, "."), "original:1: probe_size is taken to be Adamant's default, 3")
	_, _, err := c.size(probe, "src")
	testkit.Says(t, err, "probe.record.yaml:11: probe_size has no value: give --define probe_size=VALUE")
	c.add(t, "project/craft.configuration.yaml", "probe_size: 10\n")
	testkit.OK(t, c.hasSize(t, 14, probe, "."))
}

func TestATypeThatIsDeclaredTwiceIsNeverGuessed(t *testing.T) {
	c := newCheckout(t)
	c.add(t, "mine/holder.record.yaml", "fields:\n  - {name: At, type: Address.T}\n")
	_, _, err := c.size("mine/holder.record.yaml", ".")
	testkit.Says(t, err, "holder.record.yaml:2: Address is in both ...32bit...64bit...--types")
	testkit.OK(t, errors.Join(
		c.hasSize(t, 4, "mine/holder.record.yaml", "src/memory/32bit", "."),
		c.hasSize(t, 8, "mine/holder.record.yaml", ".", "src/trace/64bit")))
	testkit.Says(t, c.hasSize(t, 16, "src/trace/64bit/trace.array.yaml", "."), "default")
}

func TestTypesThatLoadButCannotBeProducts(t *testing.T) {
	c := newCheckout(t)
	c.add(t, "src/any.array.yaml", "type: Word.T\n")
	c.add(t, "src/note.record.yaml", "fields:\n  - {name: N, type: Byte, format: U8}\n"+
		"  - {name: Data, type: Byte_Array, format: U8x4, variable_length: N}\n")
	c.add(t, "src/outer.record.yaml", "fields:\n  - {name: Note, type: Note.T}\n")
	testkit.OK(t, c.hasSize(t, 0, "src/any.array.yaml", "."))
	testkit.Says(t, c.hasSize(t, 5, "src/outer.record.yaml", "."), "note.record.yaml:3: the length varies")
	for name, want := range map[string]string{
		"Any.T":   "any.array.yaml:1: length is missing",
		"Outer.T": "note.record.yaml:3: variable_length is not supported",
	} {
		list := testkit.File(t, t.TempDir(), "list.yaml", products("{name: P, offset: 0, type: "+name+"}"))
		_, err := loadWithTypes(list, string(c))
		testkit.Says(t, err, want)
	}
}

func TestTypesOfHandwrittenPackagesAndOfTheCompiler(t *testing.T) {
	c := newCheckout(t)
	const name = "mine/it.record.yaml"
	c.add(t, name, oneField("Probe_Types.Gain", "F32"))
	testkit.OK(t, c.hasSize(t, 4, name, "."))
	c.add(t, name, oneField("Ada.Interrupts.Interrupt_Id", "U32")+"    skip_validation: True\n")
	testkit.OK(t, c.hasSize(t, 4, name, "."))
	for typeName, want := range map[string]string{
		"Ada.Interrupts.Interrupt_Id": "set skip_validation",
		"Probe_Types.Angle":           "fixed-point",
		"Elsewhere.Level":             "elsewhere.ads...--types",
	} {
		c.add(t, name, oneField(typeName, "U8"))
		_, _, err := c.size(name, ".")
		testkit.Says(t, err, "it.record.yaml:3: ..."+want)
	}
	_, _, err := c.size(name, "nowhere")
	testkit.Says(t, err, "nowhere: there is no such folder")
}

func TestABuiltInTypeServesWhereTheCheckoutsNeedsAConfiguration(t *testing.T) {
	c := newCheckout(t)
	c.add(t, "command/command_types.ads", `package Command_Types is
   subtype Command_Arg_Buffer_Length_Type is Natural range 0 .. Configuration.Command_Buffer_Size;
end Command_Types;`)
	c.add(t, "command/it.record.yaml", oneField("Command_Types.Command_Arg_Buffer_Length_Type", "U8"))
	testkit.OK(t, c.hasSize(t, 1, "command/it.record.yaml"))
}
