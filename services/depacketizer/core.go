package depacketizer

import (
	"encoding/binary"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

type options struct {
	maxData, maxArgs, source int
}

type depacketizer struct {
	component.Commands
	options
	out      *component.Outputs
	events   packed.EventID
	products packed.ProductID
	packets  packed.PacketID

	accepted, rejected           uint16 // the data products, which wrap and can be reset
	totalAccepted, totalRejected uint64
	errorCount                   packed.SequenceCount // of the next Error_Packet
}

func newCore(out *component.Outputs, catalog *component.Catalog, o options) *depacketizer {
	d := &depacketizer{
		options:  o,
		out:      out,
		events:   packed.EventID(catalog[component.Event].Base),
		products: packed.ProductID(catalog[component.DataProduct].Base),
		packets:  packed.PacketID(catalog[component.Packet].Base),
	}
	d.Commands = component.NewCommands(out, catalog[component.Command], d.events+invalidCommandReceived, d.resetCounts)
	return d
}

func (d *depacketizer) setUp() {
	d.accepted, d.rejected = 0, 0
	d.out.U16(d.products+rejectedPacketCount, 0)
	d.out.U16(d.products+acceptedPacketCount, 0)
}

func (d *depacketizer) resetCounts([]byte) bool {
	d.setUp()
	d.out.Event(d.events+countsReset, nil)
	return true
}

// packet is the space_packet invokee. The first check that fails decides.
func (d *depacketizer) packet(packet []byte) error {
	var header packed.TelecommandHeader
	if _, err := header.Primary.Decode(packet); err != nil {
		return err
	}
	data := packet[packed.PrimaryHeaderSize:]
	declared := header.Primary.DataSize()
	var secondary [packed.CommandSecondaryHeaderSize]byte // As in Adamant's buffer, missing bytes read as zero.
	copy(secondary[:], data)
	_, _ = header.Secondary.Decode(secondary[:])
	checksum := packed.XOR8(packet)
	unpadded := len(data) - int(header.Secondary.FunctionCode)
	scratch := d.out.Scratch()

	switch {
	case declared > d.maxData:
		d.rejectLength(packet, packetTooLarge, header.Primary, declared, d.maxData)
	case len(data) < declared:
		d.rejectLength(packet, packetTooSmall, header.Primary, len(data), declared)
	case len(data) > declared:
		d.rejectLength(packet, packetTooLarge, header.Primary, len(data), declared)
	case checksum != 0:
		info := packed.InvalidPacketXOR8Info{
			Header:           header,
			ComputedChecksum: checksum,
			ExpectedChecksum: header.Secondary.Checksum,
		}
		d.reject(packet, invalidPacketChecksum, info.Append(scratch))
	case header.Primary.Type != packed.Telecommand:
		d.reject(packet, invalidPacketType, header.Primary.Append(scratch))
	case header.Primary.SecondaryHeader != packed.SecondaryHeaderPresent:
		d.reject(packet, noSecondaryHeader, header.Primary.Append(scratch))
	case unpadded < packed.MinTelecommandData:
		d.rejectLength(packet, packetTooSmall, header.Primary, unpadded, packed.MinTelecommandData)
	case unpadded-packed.MinTelecommandData > d.maxArgs:
		d.rejectLength(packet, packetTooLarge, header.Primary, unpadded-packed.MinTelecommandData, d.maxArgs)
	default:
		d.out.Command(packed.Command{
			Source: packed.SourceID(d.source),
			ID:     packed.CommandID(binary.BigEndian.Uint16(data[packed.CommandSecondaryHeaderSize:])),
			Args:   data[packed.MinTelecommandData:unpadded],
		})
		d.accepted++
		d.totalAccepted++
		d.out.U16(d.products+acceptedPacketCount, d.accepted)
	}
	return nil
}

func (d *depacketizer) rejectLength(
	packet []byte, event packed.EventID, header packed.PrimaryHeader, length, bound int,
) {
	info := packed.InvalidPacketLength{Header: header, Length: int32(length), LengthBound: int32(bound)}
	d.reject(packet, event, info.Append(d.out.Scratch()))
}

func (d *depacketizer) reject(packet []byte, event packed.EventID, params []byte) {
	d.out.Event(d.events+event, params)
	d.rejected++
	d.totalRejected++
	d.out.U16(d.products+rejectedPacketCount, d.rejected)
	d.out.Packet(d.packets, d.errorCount, packet[:min(len(packet), packed.MaxBufferSize)])
	d.errorCount = d.errorCount.Next()
}
