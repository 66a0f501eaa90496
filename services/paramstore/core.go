package paramstore

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// store is the core. It touches no disk, so a set takes two calls: region checks the table,
// the caller saves it, and finishSet takes the result. Other inputs may come between the two.
type store struct {
	component.Commands
	out    *component.Outputs
	events packed.EventID
	packet packed.PacketID

	table        []byte // replaced whole and never changed, so that it can be handed out
	dumpOnChange bool
	dumpCount    packed.SequenceCount
}

// newCore takes the table at start.
func newCore(out *component.Outputs, catalog *component.Catalog, table []byte, dumpOnChange bool) *store {
	s := &store{
		out:          out,
		events:       packed.EventID(catalog[component.Event].Base),
		packet:       packed.PacketID(catalog[component.Packet].Base),
		table:        table,
		dumpOnChange: dumpOnChange,
	}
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
// If mustSave, the region is a sound set: it has emitted nothing, and has no outcome until finishSet.
func (s *store) region(request packed.ParametersRegion, content []byte) (result outcome, mustSave bool) {
	switch {
	case int64(request.Region.Length) != int64(len(s.table)):
		info := packed.InvalidRegionLength{Region: request, ExpectedLength: uint32(len(s.table))}
		s.out.Event(s.events+memoryRegionLengthMismatch, info.Append(s.out.Scratch()))
		result.status = packed.TableLengthError
	case request.Operation == packed.TableGet:
		s.out.Event(s.events+parameterTableFetched, request.Region.Append(s.out.Scratch()))
		result = outcome{status: packed.TableSuccess, table: s.table}
	case request.Operation == packed.TableSet:
		var header packed.TableHeader
		_, _ = header.Decode(content) // No table is shorter than its header.
		computed := packed.TableCRC(content)
		if computed == header.CRC {
			return outcome{}, true
		}
		info := packed.InvalidRegionCRC{Region: request, Header: header, ComputedCRC: computed}
		s.out.Event(s.events+memoryRegionCRCInvalid, info.Append(s.out.Scratch()))
		result.status = packed.TableCRCError
	default:
		s.out.Event(s.events+tableValidationNotSupported, request.Region.Append(s.out.Scratch()))
		result.status = packed.TableParameterError
	}
	s.release(request, result.status)
	return result, false
}

// finishSet ends a set with the result of saving its table, which the caller may not change afterwards.
func (s *store) finishSet(request packed.ParametersRegion, table []byte, saveErr error) outcome {
	if saveErr != nil {
		s.release(request, packed.TableParameterError)
		return outcome{status: packed.TableParameterError, cause: saveErr}
	}
	s.table = table
	s.out.Event(s.events+parameterTableUpdated, request.Region.Append(s.out.Scratch()))
	if s.dumpOnChange {
		s.dump(nil)
	}
	s.release(request, packed.TableSuccess)
	return outcome{status: packed.TableSuccess}
}

func (s *store) release(request packed.ParametersRegion, status packed.TableStatus) {
	s.out.Release(packed.RegionRelease{Region: request.Region, Status: status})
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
	s.release(request, packed.TableDropped)
	s.out.Event(s.events+memoryRegionDropped, request.Append(s.out.Scratch()))
	return outcome{status: packed.TableDropped}
}

func (s *store) commandDropped(command packed.Command) {
	s.out.Event(s.events+commandDropped, command.Header().Append(s.out.Scratch()))
	s.Respond(command, packed.CommandDropped)
}
