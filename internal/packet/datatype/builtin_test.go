package datatype_test

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// record is a fixed-size record of pkg/packed.
type record interface {
	Decode([]byte) (int, error)
	Append([]byte) []byte
}

// goRecords has the Go type of each built-in type, by Adamant's name.
var goRecords = map[string]record{
	"Packed_Byte.T":                             new(packed.Byte),
	"Packed_U16.T":                              new(packed.U16),
	"Packed_U32.T":                              new(packed.U32),
	"Sys_Time.T":                                new(packed.SysTime),
	"Ccsds_Primary_Header.T":                    new(packed.PrimaryHeader),
	"Ccsds_Command_Secondary_Header.T":          new(packed.CommandSecondaryHeader),
	"Ccsds_Command_Header.T":                    new(packed.TelecommandHeader),
	"Command_Header.T":                          new(packed.CommandHeader),
	"Command_Response.T":                        new(packed.CommandResponse),
	"Data_Product_Header.T":                     new(packed.DataProductHeader),
	"Event_Header.T":                            new(packed.EventHeader),
	"Packet_Header.T":                           new(packed.PacketHeader),
	"Invalid_Command_Info.T":                    new(packed.InvalidCommandInfo),
	"Invalid_Packet_Length.T":                   new(packed.InvalidPacketLength),
	"Invalid_Packet_Xor8_Info.T":                new(packed.InvalidPacketXOR8Info),
	"Filter_Factor_Cmd_Type.T":                  new(packed.FilterFactorCommand),
	"Invalid_Product_Data.T":                    new(packed.InvalidProductData),
	"Invalid_Product_Length.T":                  new(packed.InvalidProductLength),
	"Memory_Region.T":                           new(packed.MemoryRegion),
	"Parameter_Table_Header.T":                  new(packed.TableHeader),
	"Parameters_Memory_Region.T":                new(packed.ParametersRegion),
	"Parameters_Memory_Region_Release.T":        new(packed.RegionRelease),
	"Invalid_Parameters_Memory_Region_Crc.T":    new(packed.InvalidRegionCRC),
	"Invalid_Parameters_Memory_Region_Length.T": new(packed.InvalidRegionLength),
}

// onlyInDefinitions are scalars that a user's definitions may name, and that no component sends.
var onlyInDefinitions = []string{
	"Packed_Boolean.T", "Packed_U8.T", "Packed_U64.T",
	"Packed_I8.T", "Packed_I16.T", "Packed_I32.T", "Packed_I64.T",
	"Packed_F32.T", "Packed_F64.T",
	"Packed_Integer.T", "Packed_Natural.T", "Packed_Positive.T",
}

// goFieldNames has the fields whose name in Go is not Adamant's without its underscores.
var goFieldNames = map[string]string{
	"Packet_Type":         "Type",
	"Source_Id":           "Source",
	"Registration_Id":     "Registration",
	"Command_Id":          "ID",
	"Arg_Buffer_Length":   "ArgLength",
	"Param_Buffer_Length": "ParamLength",
	"Crc_Table":           "CRC",
}

// sourceNodes returns every node of the files that match a pattern, apart from tests.
func sourceNodes(pattern string) (nodes []ast.Node) {
	for _, path := range testkit.Must(filepath.Glob(pattern)) {
		if !strings.HasSuffix(path, "_test.go") {
			file := testkit.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))
			nodes = slices.AppendSeq(nodes, ast.Preorder(file))
		}
	}
	return nodes
}

// A record of fixed size is one whose Append cannot fail.
func TestEveryFixedRecordOfPackedIsPaired(t *testing.T) {
	var declared, paired []string
	for _, node := range sourceNodes("../../../pkg/packed/*.go") {
		method, isFunc := node.(*ast.FuncDecl)
		if isFunc && method.Name.Name == "Append" && method.Type.Results.NumFields() == 1 {
			declared = append(declared, fmt.Sprint(method.Recv.List[0].Type))
		}
	}
	for _, r := range goRecords {
		paired = append(paired, reflect.TypeOf(r).Elem().Name())
	}
	slices.Sort(declared)
	slices.Sort(paired)
	testkit.Equal(t, "the records of pkg/packed", declared, paired)
}

func TestEveryBuiltinIsListedAndPaired(t *testing.T) {
	var declared, listed []string
	for _, node := range sourceNodes("builtin.go") {
		if call, isCall := node.(*ast.CallExpr); isCall && fmt.Sprint(call.Fun) == "Record" {
			declared = append(declared, strings.Trim(call.Args[0].(*ast.BasicLit).Value, `"`))
		}
	}
	for _, builtin := range datatype.Builtins() {
		listed = append(listed, builtin.Name)
	}
	known := slices.AppendSeq(slices.Clone(onlyInDefinitions), maps.Keys(goRecords))
	slices.Sort(declared)
	slices.Sort(listed)
	slices.Sort(known)
	testkit.Equal(t, "the records of builtin.go", declared, known)
	testkit.Equal(t, "the records of Builtins", listed, known)
}

// goField is a field of a Go record that is not itself a record.
type goField struct {
	name  string
	value reflect.Value
}

func flatten(name string, value reflect.Value) (fields []goField) {
	if value.Kind() != reflect.Struct {
		return []goField{{name: name, value: value}}
	}
	for i := range value.NumField() {
		fields = append(fields, flatten(value.Type().Field(i).Name, value.Field(i))...)
	}
	return fields
}

// holds reports whether a Go field has the value, the kind and the label that f finds in b.
func (g goField) holds(f *datatype.Field, b []byte) bool {
	raw := f.Read(b, 0)
	switch f.Kind {
	case datatype.Signed:
		return g.value.CanInt() && g.value.Int() == int64(raw)
	case datatype.Float:
		number, isFloat := g.value.Interface().(float32)
		return isFloat && datatype.Raw(math.Float32bits(number)) == raw
	}
	label, _ := f.Label(raw)
	goLabel := ""
	if enumeration, ok := g.value.Interface().(fmt.Stringer); ok {
		goLabel = enumeration.String()
	}
	return g.value.CanUint() && g.value.Uint() == uint64(raw) && label == goLabel
}

// inputsFor returns bytes that are noise in one field, each edge of each field's range, and noise throughout.
func inputsFor(builtin *datatype.Type, random *rand.Rand) (inputs [][]byte) {
	for _, f := range builtin.Fields {
		values := []datatype.Raw{0, 1, math.MaxUint64}
		if f.Range != nil {
			values = append(values, f.Range.Max, f.Range.Max+1)
		}
		for _, literal := range f.Literals {
			values = append(values, datatype.Raw(literal.Last+1))
		}
		for range 50 {
			values = append(values, datatype.Raw(random.Uint64()>>random.IntN(64)))
		}
		for _, value := range values {
			b := make([]byte, builtin.Size())
			f.Write(b, 0, value)
			inputs = append(inputs, b, testkit.Noise(random, len(b)))
		}
	}
	return inputs
}

func TestBuiltinsAgreeWithPacked(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, builtin := range datatype.Builtins() {
		r, paired := goRecords[builtin.Name]
		if !paired {
			continue
		}
		t.Run(builtin.Name, func(t *testing.T) {
			fields := flatten("Value", reflect.ValueOf(r).Elem())
			compareNames(t, builtin, fields)
			for _, b := range inputsFor(builtin, random) {
				compareDecoding(t, builtin, r, fields, b)
			}
		})
	}
}

func compareNames(t *testing.T, builtin *datatype.Type, fields []goField) {
	var adamant, inGo []string
	for _, f := range builtin.Fields {
		name := f.Name[strings.LastIndex(f.Name, ".")+1:]
		if renamed, ok := goFieldNames[name]; ok {
			name = renamed
		}
		adamant = append(adamant, strings.ToLower(strings.ReplaceAll(name, "_", "")))
	}
	for _, field := range fields {
		inGo = append(inGo, strings.ToLower(field.name))
	}
	if !slices.Equal(adamant, inGo) {
		t.Fatalf("the fields are %v here and %v in pkg/packed", adamant, inGo)
	}
}

func compareDecoding(t *testing.T, builtin *datatype.Type, r record, fields []goField, b []byte) {
	n, err := r.Decode(b)
	fault, invalid := builtin.Check(b)
	if invalid && fault.Field.Kind == datatype.Float {
		invalid = false // As the store does, pkg/packed takes any version of a table.
	}
	if invalid != errors.Is(err, packed.ErrRange) {
		t.Fatalf("%X: invalid is %v here, and pkg/packed gives %v", b, invalid, err)
	}
	if invalid {
		return
	}
	if again := r.Append(nil); n != len(b) || !bytes.Equal(again, b) {
		t.Fatalf("%X: pkg/packed takes %d bytes, and gives back %X", b, n, again)
	}
	for i, field := range fields {
		if f := &builtin.Fields[i]; !field.holds(f, b) {
			t.Fatalf("%X: %s is %s here and %v in pkg/packed", b, f.Name, f.Format(f.Read(b, 0)), field.value)
		}
	}
}
