package packed

import "strconv"

// PacketType is Ccsds_Packet_Type: the type bit of a primary header.
type PacketType uint8

// The literals of PacketType.
const (
	Telemetry PacketType = iota
	Telecommand
)

// SecondaryHeaderIndicator is Ccsds_Secondary_Header_Indicator.
type SecondaryHeaderIndicator uint8

// The literals of SecondaryHeaderIndicator.
const (
	SecondaryHeaderNotPresent SecondaryHeaderIndicator = iota
	SecondaryHeaderPresent
)

// SequenceFlag is Ccsds_Sequence_Flag: a packet's place in a segmented whole.
type SequenceFlag uint8

// The literals of SequenceFlag.
const (
	ContinuationSegment SequenceFlag = iota
	FirstSegment
	LastSegment
	Unsegmented
)

// CommandStatus is Command_Response_Status.
type CommandStatus uint8

// The literals of CommandStatus.
const (
	CommandSuccess CommandStatus = iota
	CommandFailure
	CommandIDError
	CommandValidationError
	CommandLengthError
	CommandDropped
	CommandRegister
	CommandRegisterSource
)

// TableOperation is Parameter_Table_Operation_Type.
type TableOperation uint8

// The literals of TableOperation.
const (
	TableGet TableOperation = iota
	TableSet
	TableValidate
)

// TableStatus is Parameter_Table_Update_Status.
type TableStatus uint8

// The literals of TableStatus.
const (
	TableUninitialized TableStatus = iota
	TableSuccess
	TableLengthError
	TableCRCError
	TableParameterError
	TableDropped
	TableIndividualParameterModified
)

// String returns Adamant's name for the literal.
func (t PacketType) String() string { return literal(uint8(t), "Telemetry", "Telecommand") }

// String returns Adamant's name for the literal.
func (i SecondaryHeaderIndicator) String() string {
	return literal(uint8(i), "Secondary_Header_Not_Present", "Secondary_Header_Present")
}

// String returns Adamant's name for the literal.
func (f SequenceFlag) String() string {
	return literal(uint8(f), "Continuationsegment", "Firstsegment", "Lastsegment", "Unsegmented")
}

// String returns Adamant's name for the literal.
func (s CommandStatus) String() string {
	return literal(uint8(s), "Success", "Failure", "Id_Error", "Validation_Error", "Length_Error",
		"Dropped", "Register", "Register_Source")
}

// String returns Adamant's name for the literal.
func (o TableOperation) String() string { return literal(uint8(o), "Get", "Set", "Validate") }

// String returns Adamant's name for the literal.
func (s TableStatus) String() string {
	return literal(uint8(s), "Uninitialized", "Success", "Length_Error", "Crc_Error", "Parameter_Error",
		"Dropped", "Individual_Parameter_Modified")
}

func literal(value uint8, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return strconv.Itoa(int(value))
}
