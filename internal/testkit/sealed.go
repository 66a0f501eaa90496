package testkit

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// FormatOf returns a format of a framing, with Adamant's sync pattern if it needs one.
func FormatOf(kind framing.Framing, maxData int) framing.Format {
	if kind == (framing.Sync{}) {
		return framing.Adamant(maxData)
	}
	return framing.Format{Framing: kind, MaxData: maxData}
}

// Sealed returns telemetry that ends in a checksum.
func Sealed(c checksum.Checksum, apid packed.APID, count int, data []byte) []byte {
	packet := SpacePacket(apid, count, slices.Concat(data, make([]byte, c.Size())))
	return c.Append(packet[:len(packet)-c.Size()])
}
