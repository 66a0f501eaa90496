package paramstore

import (
	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The local ids of the commands.
const dumpParameterStore = 0

// The local ids of the events.
const (
	memoryRegionLengthMismatch packed.EventID = iota
	memoryRegionCRCInvalid
	dumpedParameters
	parameterTableUpdated
	parameterTableFetched
	invalidCommandReceived
	commandDropped
	memoryRegionDropped
	tableValidationNotSupported
)

var commands = []component.Item{
	dumpParameterStore: {Name: "Dump_Parameter_Store", Description: "Sends the stored table as packets."},
}

var events = []component.Item{
	memoryRegionLengthMismatch: {
		Name:        "Memory_Region_Length_Mismatch",
		Description: "A region was not the table's length.",
		Type:        datatype.InvalidRegionLength,
	},
	memoryRegionCRCInvalid: {
		Name:        "Memory_Region_Crc_Invalid",
		Description: "An uploaded table failed its CRC.",
		Type:        datatype.InvalidRegionCRC,
	},
	dumpedParameters: {
		Name:        "Dumped_Parameters",
		Description: "The table was sent as packets.",
	},
	parameterTableUpdated: {
		Name:        "Parameter_Table_Updated",
		Description: "A new table was stored.",
		Type:        datatype.MemoryRegion,
	},
	parameterTableFetched: {
		Name:        "Parameter_Table_Fetched",
		Description: "The table was read.",
		Type:        datatype.MemoryRegion,
	},
	invalidCommandReceived: component.InvalidCommandReceived,
	commandDropped: {
		Name:        "Command_Dropped",
		Description: "A command met a full queue.",
		Type:        datatype.CommandHeader,
	},
	memoryRegionDropped: {
		Name:        "Memory_Region_Dropped",
		Description: "A region met a full queue.",
		Type:        datatype.ParametersRegion,
	},
	tableValidationNotSupported: {
		Name:        "Table_Validation_Not_Supported",
		Description: "The store cannot validate a table.",
		Type:        datatype.MemoryRegion,
	},
}

func listsFor(tableBytes int) component.Lists {
	dump := component.Item{
		Name:        "Stored_Parameters",
		Description: "The table's CRC computed afresh, then the whole table, over as many packets as it takes.",
	}
	// A longer dump has no type, as only the first of its packets starts with these fields.
	if packed.CRC16Size+tableBytes <= packed.MaxBufferSize {
		dump.Type = datatype.Record("Stored_Parameters",
			datatype.U("Computed_Crc", 16),
			datatype.Nested{Type: datatype.TableHeader})
	}
	return component.Lists{component.Command: commands, component.Event: events, component.Packet: {dump}}
}
