package depacketizer

import (
	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The local ids of the commands.
const resetCounts = 0

// The local ids of the events.
const (
	invalidPacketChecksum packed.EventID = iota
	invalidPacketType
	packetTooSmall
	packetTooLarge
	noSecondaryHeader
	countsReset
	invalidCommandReceived
)

// The local ids of the data products.
const (
	rejectedPacketCount packed.ProductID = iota
	acceptedPacketCount
)

var lists = component.Lists{
	component.Command: {
		resetCounts: {Name: "Reset_Counts", Description: "Zeroes the accepted and rejected counts."},
	},
	component.Event: {
		invalidPacketChecksum: {
			Name:        "Invalid_Packet_Checksum",
			Description: "A packet's XOR-8 was not 0.",
			Type:        datatype.InvalidPacketXOR8Info,
		},
		invalidPacketType: {
			Name:        "Invalid_Packet_Type",
			Description: "A packet was telemetry.",
			Type:        datatype.PrimaryHeader,
		},
		packetTooSmall: {
			Name:        "Packet_Too_Small",
			Description: "A packet had no room for a command id.",
			Type:        datatype.InvalidPacketLength,
		},
		packetTooLarge: {
			Name:        "Packet_Too_Large",
			Description: "A packet or its arguments passed their buffer.",
			Type:        datatype.InvalidPacketLength,
		},
		noSecondaryHeader: {
			Name:        "No_Secondary_Header",
			Description: "A packet had no secondary header.",
			Type:        datatype.PrimaryHeader,
		},
		countsReset: {
			Name:        "Counts_Reset",
			Description: "The counts were zeroed by command.",
		},
		invalidCommandReceived: component.InvalidCommandReceived,
	},
	component.DataProduct: {
		rejectedPacketCount: {
			Name:        "Rejected_Packet_Count",
			Description: "Packets that failed a check.",
			Type:        datatype.PackedU16,
		},
		acceptedPacketCount: {
			Name:        "Accepted_Packet_Count",
			Description: "Packets that became commands.",
			Type:        datatype.PackedU16,
		},
	},
	component.Packet: {
		{Name: "Error_Packet", Description: "The first 1246 bytes of a rejected packet.", Type: datatype.PrimaryHeader},
	},
}
