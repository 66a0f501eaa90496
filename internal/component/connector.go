// Package component has what the cores of all components share: the connectors, the
// emitters of their outputs, the catalog of names and ids, and command dispatch.
// Like the cores, it has no gRPC, goroutine, lock or file.
package component

import (
	"strings"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Connector is a kind of record that passes between components.
type Connector uint8

// The connectors.
const (
	SpacePacket Connector = iota
	Command
	CommandResponse
	Event
	DataProduct
	Packet
	Release

	// Connectors is how many there are.
	Connectors
)

var connectorNames = [Connectors]string{
	"space_packet", "command", "command_response", "event", "data_product", "packet", "release",
}

// String returns the name that flags and RPCs use.
func (c Connector) String() string { return connectorNames[c] }

// ConnectorNames lists the name of each connector.
func ConnectorNames() []string { return append([]string(nil), connectorNames[:]...) }

// ParseConnector finds a connector by name.
func ParseConnector(name string) (Connector, bool) {
	for c := range Connectors {
		if strings.EqualFold(c.String(), name) {
			return c, true
		}
	}
	return 0, false
}

// Feeds returns the invokee connector that a wire from c reaches in our own
// components: a packet becomes a space packet on arrival.
func (c Connector) Feeds() Connector {
	if c == Packet {
		return SpacePacket
	}
	return c
}

// Size returns the length of the record at the front of b, or 0 if b does not hold all of it.
func (c Connector) Size(b []byte) int {
	size := 0
	switch c {
	case SpacePacket:
		size = packed.SizeOf(b)
	case Command:
		size = sizeByLastByte(b, packed.CommandHeaderSize)
	case Event:
		size = sizeByLastByte(b, packed.EventHeaderSize)
	case DataProduct:
		size = sizeByLastByte(b, packed.DataProductHeaderSize)
	case Packet:
		if size = sizeByLastByte(b, packed.PacketHeaderSize); size > 0 {
			size += int(b[packed.PacketHeaderSize-2]) << 8
		}
	case CommandResponse:
		size = packed.CommandResponseSize
	case Release:
		size = packed.RegionReleaseSize
	}
	if size > len(b) {
		return 0
	}
	return size
}

func sizeByLastByte(b []byte, header int) int {
	if len(b) < header {
		return 0
	}
	return header + int(b[header-1])
}

// Split yields the whole records at the front of b.
func (c Connector) Split(b []byte) func(yield func(record []byte) bool) {
	return func(yield func([]byte) bool) {
		for size := c.Size(b); size > 0 && yield(b[:size:size]); size = c.Size(b) {
			b = b[size:]
		}
	}
}

// ID returns the id in a whole record: a space packet's APID, a response's command id, and 0 for a release.
func (c Connector) ID(record []byte) uint16 {
	at := packed.SysTimeSize
	switch c {
	case SpacePacket:
		return uint16(packed.APIDOf(record))
	case Release:
		return 0
	case Command:
		at = 2
	case CommandResponse:
		at = 4
	}
	return uint16(record[at])<<8 | uint16(record[at+1])
}
