// Package framing puts space packets on a byte stream and finds them again.
// The deframer is a core: it has no I/O, and is given the time. Start with Deframer.
package framing

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

// DefaultSync is Adamant's sync pattern.
const DefaultSync = "\xFE\xD4\xAF\xEE"

// MinSyncSize and MaxSyncSize bound a sync pattern's length.
const (
	MinSyncSize = 2
	MaxSyncSize = 8
)

// Format is how packets lie on a stream.
type Format struct {
	Sync     []byte // what precedes each packet; empty for bare packets, which only their lengths divide
	MaxData  int    // the longest data field that is taken
	CheckCRC bool   // refuse telemetry whose last two bytes are not its CRC-16, and telecommands whose XOR-8 is not 0
}

// Append adds a packet's frame to b. Nothing is escaped.
func (f Format) Append(b, packet []byte) []byte { return append(append(b, f.Sync...), packet...) }

// Sound reports whether a whole packet's checksum holds.
func Sound(packet []byte) bool {
	if packed.TypeOf(packet) == packed.Telecommand {
		return packed.XOR8(packet) == 0
	}
	return packed.CRC16(packet) == 0
}
