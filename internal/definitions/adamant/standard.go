package adamant

import (
	"math/big"
	"strconv"
	"strings"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// scalar is an Ada type that a field with a format can have. For an array type it describes the elements.
type scalar struct {
	float, boolean, text bool
	least, greatest      *big.Rat // nil for a float with no range
	literals             []datatype.Literal
}

func between(least, greatest int64) scalar {
	return scalar{least: big.NewRat(least, 1), greatest: big.NewRat(greatest, 1)}
}

func integer(kind datatype.Kind, bits int) scalar {
	least, greatest := (&datatype.Field{Kind: kind, Bits: bits}).Extent()
	return scalar{least: new(big.Rat).SetInt(least), greatest: new(big.Rat).SetInt(greatest)}
}

func enumeration(literals []datatype.Literal) scalar {
	s := between(literals[0].First, literals[len(literals)-1].Last)
	s.literals = literals
	return s
}

// standardScalars has the types of Ada itself and of Adamant's packages that the documented records use, by lower-case name.
var standardScalars = sync.OnceValue(func() map[string]scalar {
	types := map[string]scalar{}
	add := func(s scalar, names string) {
		for name := range strings.FieldsSeq(names) {
			types[strings.ToLower(name)] = s
		}
	}
	for _, bits := range []int{8, 16, 24, 32, 64} {
		n := strconv.Itoa(bits)
		add(integer(datatype.Unsigned, bits), "Unsigned_"+n+" Interfaces.Unsigned_"+n)
		add(integer(datatype.Signed, bits), "Integer_"+n+" Interfaces.Integer_"+n)
	}
	add(integer(datatype.Signed, 8), "Short_Short_Integer")
	add(integer(datatype.Signed, 16), "Short_Integer")
	add(integer(datatype.Signed, 32), "Integer")
	add(integer(datatype.Signed, 64), "Long_Integer Long_Long_Integer")
	add(between(0, 1<<31-1), "Natural")
	add(between(1, 1<<31-1), "Positive")
	add(scalar{float: true}, "Short_Float Float Long_Float IEEE_Float_32 IEEE_Float_64 Interfaces.IEEE_Float_32 Interfaces.IEEE_Float_64")
	boolean := enumeration(datatype.Bool("", 1).Literals)
	boolean.boolean = true
	add(boolean, "Boolean")
	character := between(0, 255)
	character.text = true
	add(character, "Character String")

	add(integer(datatype.Unsigned, 64), "System.Address")
	add(between(0, 255), `Byte Byte_Array Basic_Types.Byte Basic_Types.Byte_Array Basic_Types.Poly_Type Basic_Types.Poly_32_Type
		Basic_Types.Poly_64_Type Crc_16.Crc_16_Type Xor_8.Xor_8_Type Command_Types.Command_Arg_Buffer_Length_Type`)
	add(between(0, 65535), `Command_Types.Command_Id Command_Types.Command_Source_Id Command_Types.Command_Registration_Id
		Event_Types.Event_Id Data_Product_Types.Data_Product_Id Packet_Types.Packet_Id`)
	add(between(0, packed.MaxProductSize), "Data_Product_Types.Data_Product_Buffer_Length_Type Event_Types.Parameter_Buffer_Length_Type")
	add(between(0, packed.MaxBufferSize), "Packet_Types.Packet_Buffer_Length_Type")
	add(between(0, int64(packed.MaxAPID)), "Ccsds_Primary_Header.Ccsds_Apid_Type")
	add(between(0, int64(packed.MaxSequenceCount)), "Ccsds_Primary_Header.Ccsds_Sequence_Count_Type Packet_Types.Sequence_Count_Mod_Type")
	add(between(0, 7), "Ccsds_Primary_Header.Three_Bit_Version_Type")
	add(between(0, packed.MaxPadding), "Ccsds_Command_Secondary_Header.Function_Code_Type")
	add(between(0, 1), "Ccsds_Command_Secondary_Header.One_Bit_Pad_Type")
	for _, f := range []datatype.Field{
		datatype.Enum("Ccsds_Enums.Ccsds_Packet_Type.E", 1, packed.Telecommand),
		datatype.Enum("Ccsds_Enums.Ccsds_Secondary_Header_Indicator.E", 1, packed.SecondaryHeaderPresent),
		datatype.Enum("Ccsds_Enums.Ccsds_Sequence_Flag.E", 2, packed.Unsegmented),
		datatype.Enum("Command_Enums.Command_Response_Status.E", 8, packed.CommandRegisterSource),
		datatype.Enum("Parameter_Enums.Parameter_Table_Operation_Type.E", 8, packed.TableValidate),
		datatype.Enum("Parameter_Enums.Parameter_Table_Update_Status.E", 8, packed.TableIndividualParameterModified),
	} {
		add(enumeration(f.Literals), f.Name)
	}
	return types
})

// standardRecords has the built-in packed records, by lower-case name without ".T".
var standardRecords = sync.OnceValue(func() map[string]*datatype.Type {
	records := map[string]*datatype.Type{}
	for _, t := range datatype.Builtins() {
		records[strings.ToLower(strings.TrimSuffix(t.Name, ".T"))] = t
	}
	return records
})
