package serialbridge

import (
	"github.com/umbilical-ccsds/umbilical/internal/core"
	"github.com/umbilical-ccsds/umbilical/internal/framing"
	"github.com/umbilical-ccsds/umbilical/internal/layout"
	"github.com/umbilical-ccsds/umbilical/internal/tally"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Local ids.
const (
	packetSendFailed packed.EventID = iota
	packetRecvFailed
	haveNotSeenSyncPattern
)

var lists = core.Lists{
	core.Event: {
		packetSendFailed: {Name: "Packet_Send_Failed", Type: layout.PrimaryHeader,
			Description: "A packet was too long to send, or its length field disagreed with its bytes."},
		packetRecvFailed: {Name: "Packet_Recv_Failed", Type: layout.PrimaryHeader,
			Description: "A frame was too long, failed its checksum or stopped short."},
		haveNotSeenSyncPattern: {Name: "Have_Not_Seen_Sync_Pattern", Type: layout.PackedU32,
			Description: "This many bytes have been read in search of the sync pattern."},
	},
}

// bridge is the core. The port's bytes go to its deframer, of which it is the sink.
type bridge struct {
	*framing.Deframer
	format framing.Format
	out    *core.Outputs
	events packed.EventID

	received tally.Table
	oversize int // the data length of the last frame that was too long
}

func newCore(out *core.Outputs, catalog *core.Catalog, format framing.Format) *bridge {
	b := &bridge{format: format, out: out, events: packed.EventID(catalog[core.Event].Base)}
	b.Deframer = framing.NewDeframer(format, b)
	return b
}

// sendable reports whether a packet may be written. It changes nothing, so it needs no turn.
func (b *bridge) sendable(packet []byte) bool {
	return packed.SizeOf(packet) == len(packet) && len(packet)-packed.PrimaryHeaderSize <= b.format.MaxData
}

// sendFailed reports a packet that is not sendable.
func (b *bridge) sendFailed(packet []byte) {
	b.out.Event(b.events+packetSendFailed, packet[:packed.PrimaryHeaderSize])
}

func (b *bridge) Packet(packet []byte) {
	b.received.Add(packet)
	b.out.Add(core.SpacePacket, packet)
}

func (b *bridge) Refused(why framing.Refusal, header []byte) {
	if why == framing.Oversize {
		b.oversize = packed.SizeOf(header) - packed.PrimaryHeaderSize
	}
	b.out.Event(b.events+packetRecvFailed, header)
}

func (b *bridge) Searching(bytesRead uint32) {
	b.out.Event(b.events+haveNotSeenSyncPattern, packed.U32(bytesRead).Append(b.out.Scratch()))
}
