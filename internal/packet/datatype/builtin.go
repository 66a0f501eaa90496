package datatype

import (
	"math"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func natural(name string) Field          { return U(name, 32).Within(0, math.MaxInt32) }
func apid(name string) Field             { return U(name, 16).Within(0, int64(packed.MaxAPID)) }
func nested(name string, t *Type) Nested { return Nested{Name: name, Type: t} }

// errantField holds the bytes of an invalid value, whatever its type.
var errantField = Field{Name: "Errant_Field", Kind: Bytes, Bits: 64}

// The fixed-size records of Adamant that the components use. pkg/packed has
// the same ones as Go types, and builtin_test.go holds the two equal.
var (
	PackedU16 = Record("Packed_U16.T", U("Value", 16))
	PackedU32 = Record("Packed_U32.T", U("Value", 32))
	SysTime   = Record("Sys_Time.T", U("Seconds", 32), U("Subseconds", 32))

	PrimaryHeader = Record("Ccsds_Primary_Header.T",
		U("Version", 3),
		Enum("Packet_Type", 1, packed.Telecommand),
		Enum("Secondary_Header", 1, packed.SecondaryHeaderPresent),
		U("Apid", 11),
		Enum("Sequence_Flag", 2, packed.Unsegmented),
		U("Sequence_Count", 14),
		U("Packet_Length", 16))
	commandSecondaryHeader = Record("Ccsds_Command_Secondary_Header.T",
		U("Reserved", 1), U("Function_Code", 7), U("Checksum", 8))
	telecommandHeader = Record("Ccsds_Command_Header.T",
		nested("Primary_Header", PrimaryHeader), nested("Secondary_Header", commandSecondaryHeader))

	CommandHeader      = Record("Command_Header.T", U("Source_Id", 16), U("Id", 16), U("Arg_Buffer_Length", 8))
	InvalidCommandInfo = Record("Invalid_Command_Info.T", U("Id", 16), U("Errant_Field_Number", 32), errantField)

	InvalidPacketLength = Record("Invalid_Packet_Length.T",
		nested("Ccsds_Header", PrimaryHeader), I("Length", 32), I("Length_Bound", 32))
	InvalidPacketXOR8Info = Record("Invalid_Packet_Xor8_Info.T",
		nested("Ccsds_Header", telecommandHeader), U("Computed_Checksum", 8), U("Expected_Checksum", 8))

	FilterFactorCommand = Record("Filter_Factor_Cmd_Type.T", apid("Apid"), U("Filter_Factor", 16))

	InvalidProductData   = Record("Invalid_Product_Data.T", U("Id", 16), U("Errant_Field_Number", 32), errantField)
	InvalidProductLength = Record("Invalid_Product_Length.T", U("Id", 16), apid("Apid"), U("Length", 16))

	MemoryRegion     = Record("Memory_Region.T", U("Address", 64), natural("Length"))
	TableHeader      = Record("Parameter_Table_Header.T", U("Crc_Table", 16), F("Version", 32))
	ParametersRegion = Record("Parameters_Memory_Region.T",
		nested("Region", MemoryRegion), Enum("Operation", 8, packed.TableValidate))
	InvalidRegionCRC = Record("Invalid_Parameters_Memory_Region_Crc.T",
		nested("Parameters_Region", ParametersRegion), nested("Header", TableHeader), U("Computed_Crc", 16))
	InvalidRegionLength = Record("Invalid_Parameters_Memory_Region_Length.T",
		nested("Parameters_Region", ParametersRegion), natural("Expected_Length"))
)

// Builtins returns every type that definitions may name without a file of its own.
func Builtins() []*Type {
	return []*Type{
		Record("Packed_Byte.T", U("Value", 8)),
		Record("Packed_Boolean.T", Bool("Value", 8)),
		Record("Packed_U8.T", U("Value", 8)),
		PackedU16,
		PackedU32,
		Record("Packed_U64.T", U("Value", 64)),
		Record("Packed_I8.T", I("Value", 8)),
		Record("Packed_I16.T", I("Value", 16)),
		Record("Packed_I32.T", I("Value", 32)),
		Record("Packed_I64.T", I("Value", 64)),
		Record("Packed_F32.T", F("Value", 32)),
		Record("Packed_F64.T", F("Value", 64)),
		Record("Packed_Integer.T", I("Value", 32)),
		Record("Packed_Natural.T", natural("Value")),
		Record("Packed_Positive.T", U("Value", 32).Within(1, math.MaxInt32)),
		Record("Command_Response.T",
			U("Source_Id", 16),
			U("Registration_Id", 16),
			U("Command_Id", 16),
			Enum("Status", 8, packed.CommandRegisterSource)),
		Record("Data_Product_Header.T",
			nested("Time", SysTime),
			U("Id", 16),
			U("Buffer_Length", 8).Within(0, packed.MaxProductSize)),
		Record("Event_Header.T",
			nested("Time", SysTime),
			U("Id", 16),
			U("Param_Buffer_Length", 8).Within(0, packed.MaxParamsSize)),
		Record("Packet_Header.T",
			nested("Time", SysTime),
			U("Id", 16),
			U("Sequence_Count", 16).Within(0, int64(packed.MaxSequenceCount)),
			U("Buffer_Length", 16).Within(0, packed.MaxBufferSize)),
		Record("Parameters_Memory_Region_Release.T",
			nested("Region", MemoryRegion),
			Enum("Status", 8, packed.TableIndividualParameterModified)),
		SysTime,
		PrimaryHeader,
		commandSecondaryHeader,
		telecommandHeader,
		CommandHeader,
		InvalidCommandInfo,
		InvalidPacketLength,
		InvalidPacketXOR8Info,
		FilterFactorCommand,
		InvalidProductData,
		InvalidProductLength,
		MemoryRegion,
		TableHeader,
		ParametersRegion,
		InvalidRegionCRC,
		InvalidRegionLength,
	}
}
