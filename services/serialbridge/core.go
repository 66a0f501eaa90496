package serialbridge

import (
	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Local ids.
const (
	packetSendFailed packed.EventID = iota
	packetRecvFailed
	haveNotSeenSyncPattern
)

var lists = component.Lists{
	component.Event: {
		packetSendFailed: {
			Name:        "Packet_Send_Failed",
			Type:        datatype.PrimaryHeader,
			Description: "A packet was too long to send, or its length field disagreed with its bytes.",
		},
		packetRecvFailed: {
			Name:        "Packet_Recv_Failed",
			Type:        datatype.PrimaryHeader,
			Description: "A frame was too long, failed its checksum or stopped short.",
		},
		haveNotSeenSyncPattern: {
			Name:        "Have_Not_Seen_Sync_Pattern",
			Type:        datatype.PackedU32,
			Description: "This many bytes have been read in search of the sync pattern.",
		},
	},
}

// bridge is the core. It takes what the deframer of each connection finds.
type bridge struct {
	format framing.Format
	out    *component.Outputs
	events packed.EventID

	received     byapid.Tally
	packets      uint64
	hadTelemetry bool
}

func newCore(out *component.Outputs, catalog *component.Catalog, format framing.Format) *bridge {
	return &bridge{format: format, out: out, events: packed.EventID(catalog[component.Event].Base)}
}

// sendable reports whether a packet may be written. It changes nothing, so it needs no turn.
func (b *bridge) sendable(packet []byte) bool {
	return packed.SizeOf(packet) == len(packet) && len(packet)-packed.PrimaryHeaderSize <= b.format.MaxData
}

// sendFailed reports a packet that is not sendable.
func (b *bridge) sendFailed(packet []byte) {
	b.out.Event(b.events+packetSendFailed, packet[:packed.PrimaryHeaderSize])
}

func (b *bridge) Packet(packet []byte, _ framing.Time) {
	b.received.Add(packet)
	b.packets++
	b.hadTelemetry = b.hadTelemetry || packed.TypeOf(packet) == packed.Telemetry
	b.out.Add(component.SpacePacket, packet)
}

// Withheld emits nothing, since Adamant has no event for it.
func (*bridge) Withheld([]byte) {}

func (b *bridge) Refused(_ framing.Refusal, header []byte) {
	b.out.Event(b.events+packetRecvFailed, header)
}

func (b *bridge) Searching(bytesRead uint32) {
	b.out.Event(b.events+haveNotSeenSyncPattern, packed.U32(bytesRead).Append(b.out.Scratch()))
}
