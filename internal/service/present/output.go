// Package present turns packed records and their types into the messages of the
// API, and those messages into lines for people.
//
// Start at [Decoder.Output] for the first and [Line] for the second. items.go describes types to clients.
//
// An enumeration of the API keeps 0 for "unspecified", so its values are one more than the packed ones.
package present

import (
	"encoding/hex"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// ReportConnector is what Output.connector says for a report.
const ReportConnector = "report"

// Decoder decodes one service's outputs.
type Decoder struct {
	Catalog *component.Catalog
	// PeerCommand names a command that the service sends and does not own. It may be nil.
	PeerCommand func(packed.CommandID) string
}

// Name returns what a whole record is called, or "".
func (d Decoder) Name(c component.Connector, record []byte) string {
	if item := d.Catalog.Find(c, record); item != nil {
		return item.Name
	}
	if d.PeerCommand != nil && (c == component.Command || c == component.CommandResponse) {
		return d.PeerCommand(packed.CommandID(c.ID(record)))
	}
	return ""
}

// Outputs decodes all that a core emitted.
func (d Decoder) Outputs(out *component.Outputs) []*pb.Output {
	outputs := make([]*pb.Output, 0, out.Len())
	for c, record := range out.All {
		outputs = append(outputs, d.Output(c, record))
	}
	return outputs
}

// Output decodes a whole record. A field that is out of range is shown as it is.
func (d Decoder) Output(c component.Connector, record []byte) *pb.Output {
	output := &pb.Output{Connector: c.String(), Hex: hex.EncodeToString(record), Name: d.Name(c, record)}
	var itemType *datatype.Type
	if item := d.Catalog.Find(c, record); item != nil {
		itemType = item.Type
	}
	switch c {
	case component.SpacePacket:
		output.Record = &pb.Output_SpacePacket{SpacePacket: spacePacket(record)}
	case component.Command:
		output.Record = &pb.Output_Command{Command: command(record)}
	case component.CommandResponse:
		output.Record = &pb.Output_CommandResponse{CommandResponse: commandResponse(record)}
	case component.Event:
		output.Record = &pb.Output_Event{Event: event(record, itemType)}
	case component.DataProduct:
		output.Record = &pb.Output_DataProduct{DataProduct: dataProduct(record, itemType)}
	case component.Packet:
		output.Record = &pb.Output_Packet{Packet: packet(record, itemType)}
	case component.Release:
		output.Record = &pb.Output_Release{Release: release(record)}
	}
	return output
}

// Report tells the fate of a command or telecommand that its receiver did not answer.
func (d Decoder) Report(c component.Connector, record []byte, fate pb.Fate, peer string) *pb.Output {
	report := &pb.Report{Fate: fate, Peer: peer}
	if c == component.Command {
		report.Subject = &pb.Report_Command{Command: command(record)}
	} else {
		report.Subject = &pb.Report_Telecommand{Telecommand: spacePacket(record)}
	}
	return &pb.Output{
		Connector: ReportConnector,
		Hex:       hex.EncodeToString(record),
		Name:      d.Name(c, record),
		Record:    &pb.Output_Report{Report: report},
	}
}

func spacePacket(record []byte) *pb.SpacePacket {
	var h packed.PrimaryHeader
	_, _ = h.Decode(record)
	return &pb.SpacePacket{
		Version:         uint32(h.Version),
		Type:            pb.PacketType(h.Type) + 1,
		SecondaryHeader: h.SecondaryHeader == packed.SecondaryHeaderPresent,
		Apid:            new(uint32(h.APID)),
		SequenceFlag:    pb.SequenceFlag(h.SequenceFlag) + 1,
		SequenceCount:   new(uint32(h.SequenceCount)),
		DataBytes:       uint32(h.DataSize()),
	}
}

func command(record []byte) *pb.Command {
	var c packed.Command
	_, _ = c.Decode(record)
	return &pb.Command{SourceId: uint32(c.Source), Id: new(uint32(c.ID)), ArgumentsHex: hex.EncodeToString(c.Args)}
}

func commandResponse(record []byte) *pb.CommandResponse {
	var r packed.CommandResponse
	_, _ = r.Decode(record)
	return &pb.CommandResponse{
		SourceId:       uint32(r.Source),
		RegistrationId: uint32(r.Registration),
		CommandId:      new(uint32(r.ID)),
		Status:         pb.CommandStatus(r.Status) + 1,
	}
}

func event(record []byte, t *datatype.Type) *pb.Event {
	var e packed.Event
	_, _ = e.Decode(record)
	return &pb.Event{Time: Time(e.Time), Id: new(uint32(e.ID)), Values: Values(t, e.Params)}
}

func dataProduct(record []byte, t *datatype.Type) *pb.DataProduct {
	var p packed.DataProduct
	_, _ = p.Decode(record)
	return &pb.DataProduct{Time: Time(p.Time), Id: new(uint32(p.ID)), Values: Values(t, p.Buffer)}
}

func packet(record []byte, t *datatype.Type) *pb.Packet {
	var p packed.Packet
	_, _ = p.Decode(record)
	return &pb.Packet{
		Time:          Time(p.Time),
		Id:            new(uint32(p.ID)),
		SequenceCount: new(uint32(p.SequenceCount)),
		BufferBytes:   uint32(len(p.Buffer)),
		Values:        Values(t, p.Buffer),
	}
}

func release(record []byte) *pb.Release {
	var r packed.RegionRelease
	_, _ = r.Decode(record)
	return &pb.Release{Address: r.Region.Address, Length: r.Region.Length, Status: pb.TableStatus(r.Status) + 1}
}

// Time returns a time in both its forms.
func Time(t packed.SysTime) *pb.Time {
	return &pb.Time{Seconds: t.Seconds, Subseconds: t.Subseconds, Utc: t.String()}
}
