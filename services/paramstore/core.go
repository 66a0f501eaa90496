package paramstore

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Local ids.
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

	dumpParameterStore = 0
)

func listsFor(tableBytes int) component.Lists {
	dump := component.Item{Name: "Stored_Parameters", Description: "The table's CRC computed afresh, then the whole table, over as many packets as it takes."}
	if packed.CRC16Size+tableBytes <= packed.MaxBufferSize {
		dump.Type = datatype.Record("Stored_Parameters", datatype.U("Computed_Crc", 16), datatype.Nested{Type: datatype.TableHeader})
	}
	return component.Lists{
		component.Command: {dumpParameterStore: {Name: "Dump_Parameter_Store", Description: "Sends the stored table as packets."}},
		component.Event: {
			memoryRegionLengthMismatch:  {Name: "Memory_Region_Length_Mismatch", Description: "A region was not the table's length.", Type: datatype.InvalidRegionLength},
			memoryRegionCRCInvalid:      {Name: "Memory_Region_Crc_Invalid", Description: "An uploaded table failed its CRC.", Type: datatype.InvalidRegionCRC},
			dumpedParameters:            {Name: "Dumped_Parameters", Description: "The table was sent as packets."},
			parameterTableUpdated:       {Name: "Parameter_Table_Updated", Description: "A new table was stored.", Type: datatype.MemoryRegion},
			parameterTableFetched:       {Name: "Parameter_Table_Fetched", Description: "The table was read.", Type: datatype.MemoryRegion},
			invalidCommandReceived:      component.InvalidCommandReceived,
			commandDropped:              {Name: "Command_Dropped", Description: "A command met a full queue.", Type: datatype.CommandHeader},
			memoryRegionDropped:         {Name: "Memory_Region_Dropped", Description: "A region met a full queue.", Type: datatype.ParametersRegion},
			tableValidationNotSupported: {Name: "Table_Validation_Not_Supported", Description: "The store cannot validate a table.", Type: datatype.MemoryRegion},
		},
		component.Packet: {dump},
	}
}

type store struct {
	component.Commands
	out    *component.Outputs
	events packed.EventID
	packet packed.PacketID

	table        []byte // replaced whole and never changed, so that it can be handed out
	save         func(table []byte) error
	dumpOnChange bool
	dumpCount    packed.SequenceCount
}

// newCore takes the table at start, and how to make a new one last.
func newCore(out *component.Outputs, catalog *component.Catalog, table []byte, save func([]byte) error, dumpOnChange bool) *store {
	s := &store{out: out, events: packed.EventID(catalog[component.Event].Base), packet: packed.PacketID(catalog[component.Packet].Base),
		table: table, save: save, dumpOnChange: dumpOnChange}
	s.Commands = component.NewCommands(out, catalog[component.Command], s.events+invalidCommandReceived, s.dump)
	return s
}

// outcome is how a region ended.
type outcome struct {
	status packed.TableStatus
	table  []byte // after a successful get
	cause  error  // why a table could not be saved
}

// region is the memory region invokee. content is the region's bytes, except for a get.
func (s *store) region(request packed.ParametersRegion, content []byte) outcome {
	result := outcome{status: packed.TableSuccess}
	switch scratch := s.out.Scratch(); {
	case int64(request.Region.Length) != int64(len(s.table)):
		s.out.Event(s.events+memoryRegionLengthMismatch, packed.InvalidRegionLength{Region: request, ExpectedLength: uint32(len(s.table))}.Append(scratch))
		result.status = packed.TableLengthError
	case request.Operation == packed.TableGet:
		s.out.Event(s.events+parameterTableFetched, request.Region.Append(scratch))
		result.table = s.table
	case request.Operation == packed.TableSet:
		result = s.set(request, content)
	default:
		s.out.Event(s.events+tableValidationNotSupported, request.Region.Append(scratch))
		result.status = packed.TableParameterError
	}
	s.out.Release(packed.RegionRelease{Region: request.Region, Status: result.status})
	return result
}

func (s *store) set(request packed.ParametersRegion, table []byte) outcome {
	var header packed.TableHeader
	_, _ = header.Decode(table)
	if computed := packed.TableCRC(table); computed != header.CRC {
		s.out.Event(s.events+memoryRegionCRCInvalid, packed.InvalidRegionCRC{Region: request, Header: header, ComputedCRC: computed}.Append(s.out.Scratch()))
		return outcome{status: packed.TableCRCError}
	}
	table = slices.Clone(table)
	if err := s.save(table); err != nil {
		return outcome{status: packed.TableParameterError, cause: err}
	}
	s.table = table
	s.out.Event(s.events+parameterTableUpdated, request.Region.Append(s.out.Scratch()))
	if s.dumpOnChange {
		s.dump(nil)
	}
	return outcome{status: packed.TableSuccess}
}

func (s *store) dump([]byte) bool {
	whole := append(packed.U16(packed.TableCRC(s.table)).Append(nil), s.table...)
	for buffer := range slices.Chunk(whole, packed.MaxBufferSize) {
		s.out.Packet(s.packet, s.dumpCount, buffer)
		s.dumpCount = s.dumpCount.Next()
	}
	s.out.Event(s.events+dumpedParameters, nil)
	return true
}

func (s *store) regionDropped(request packed.ParametersRegion) outcome {
	s.out.Release(packed.RegionRelease{Region: request.Region, Status: packed.TableDropped})
	s.out.Event(s.events+memoryRegionDropped, request.Append(s.out.Scratch()))
	return outcome{status: packed.TableDropped}
}

func (s *store) commandDropped(command packed.Command) {
	s.out.Event(s.events+commandDropped, command.Header().Append(s.out.Scratch()))
	s.Respond(command, packed.CommandDropped)
}
