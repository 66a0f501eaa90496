package adamant

import (
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// scalarTable holds types by lower-case name.
type scalarTable map[string]scalar

func (t scalarTable) add(s scalar, names ...string) {
	for _, name := range names {
		t[strings.ToLower(name)] = s
	}
}

// standardScalars has the types that need no declaration.
var standardScalars = sync.OnceValue(func() scalarTable {
	types := scalarTable{}
	types.addAda()
	types.addAdamant()
	return types
})

// addAda adds the types of Ada itself.
func (t scalarTable) addAda() {
	for _, bits := range []int{8, 16, 24, 32, 64} {
		n := strconv.Itoa(bits)
		t.add(integer(datatype.Unsigned, bits), "Unsigned_"+n, "Interfaces.Unsigned_"+n)
		t.add(integer(datatype.Signed, bits), "Integer_"+n, "Interfaces.Integer_"+n)
	}
	t.add(integer(datatype.Signed, 8), "Short_Short_Integer")
	t.add(integer(datatype.Signed, 16), "Short_Integer")
	t.add(integer(datatype.Signed, 32), "Integer")
	t.add(integer(datatype.Signed, 64), "Long_Integer", "Long_Long_Integer")
	t.add(integer(datatype.Unsigned, 64), "System.Address")
	t.add(between(0, math.MaxInt32), "Natural")
	t.add(between(1, math.MaxInt32), "Positive")
	t.add(scalar{float: true, floatBits: 32}, "Short_Float", "Float", "IEEE_Float_32", "Interfaces.IEEE_Float_32")
	t.add(scalar{float: true, floatBits: 64}, "Long_Float", "IEEE_Float_64", "Interfaces.IEEE_Float_64")

	boolean := enumeration(datatype.Bool("", 1).Literals)
	boolean.boolean = true
	t.add(boolean, "Boolean")

	character := between(0, math.MaxUint8)
	character.text = true
	t.add(character, "Character")
	t.add(arrayOf(character, nil), "String")
}

// addAdamant adds the types of Adamant's packages that the documented records use.
func (t scalarTable) addAdamant() {
	byteType := between(0, math.MaxUint8)
	t.add(byteType, "Byte", "Basic_Types.Byte", "Xor_8.Xor_8_Type", "Command_Types.Command_Arg_Buffer_Length_Type")
	t.add(arrayOf(byteType, nil), "Byte_Array", "Basic_Types.Byte_Array",
		"Basic_Types.Poly_Type", "Basic_Types.Poly_32_Type", "Basic_Types.Poly_64_Type", "Crc_16.Crc_16_Type")
	t.add(between(0, math.MaxUint16),
		"Command_Types.Command_Id", "Command_Types.Command_Source_Id", "Command_Types.Command_Registration_Id",
		"Event_Types.Event_Id", "Data_Product_Types.Data_Product_Id", "Packet_Types.Packet_Id")
	t.add(between(0, packed.MaxProductSize),
		"Data_Product_Types.Data_Product_Buffer_Length_Type", "Event_Types.Parameter_Buffer_Length_Type")
	t.add(between(0, packed.MaxBufferSize), "Packet_Types.Packet_Buffer_Length_Type")
	t.add(between(0, int64(packed.MaxAPID)), "Ccsds_Primary_Header.Ccsds_Apid_Type")
	t.add(between(0, int64(packed.MaxSequenceCount)),
		"Ccsds_Primary_Header.Ccsds_Sequence_Count_Type", "Packet_Types.Sequence_Count_Mod_Type")
	t.add(between(0, 7), "Ccsds_Primary_Header.Three_Bit_Version_Type")
	t.add(between(0, packed.MaxPadding), "Ccsds_Command_Secondary_Header.Function_Code_Type")
	t.add(between(0, 1), "Ccsds_Command_Secondary_Header.One_Bit_Pad_Type")
	for _, f := range []datatype.Field{
		datatype.Enum("Ccsds_Enums.Ccsds_Packet_Type.E", 1, packed.Telecommand),
		datatype.Enum("Ccsds_Enums.Ccsds_Secondary_Header_Indicator.E", 1, packed.SecondaryHeaderPresent),
		datatype.Enum("Ccsds_Enums.Ccsds_Sequence_Flag.E", 2, packed.Unsegmented),
		datatype.Enum("Command_Enums.Command_Response_Status.E", 8, packed.CommandRegisterSource),
		datatype.Enum("Parameter_Enums.Parameter_Table_Operation_Type.E", 8, packed.TableValidate),
		datatype.Enum("Parameter_Enums.Parameter_Table_Update_Status.E", 8, packed.TableIndividualParameterModified),
	} {
		t.add(enumeration(f.Literals), f.Name)
	}
}

// standardRecords has the built-in packed records, by lower-case name without ".T".
var standardRecords = sync.OnceValue(func() map[string]*datatype.Type {
	records := map[string]*datatype.Type{}
	for _, t := range datatype.Builtins() {
		records[strings.ToLower(strings.TrimSuffix(t.Name, ".T"))] = t
	}
	return records
})
