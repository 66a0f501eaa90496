package testkit

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The field cases: Adamant's sync pattern, and two packets of APID 1 that each end in a CRC-16.
const (
	S = "FED4AFEE"
	A = "0001C0000003AABB8A3A"
	B = "0001C0010003CCDD8D87"
)

// Hex joins and decodes hexadecimal texts.
func Hex(texts ...string) []byte { return Must(numeral.ParseHex(strings.Join(texts, ""))) }

// SpacePacket returns unsegmented telemetry.
func SpacePacket(apid packed.APID, count int, data []byte) []byte {
	header := packed.PrimaryHeader{
		APID:          apid,
		SequenceFlag:  packed.Unsegmented,
		SequenceCount: packed.SequenceCount(count),
	}
	return Must(packed.SpacePacket{Header: header, Data: data}.Append(nil))
}

// Segment returns telemetry with the given sequence flags.
func Segment(apid packed.APID, flag packed.SequenceFlag, count int, data []byte) []byte {
	header := packed.PrimaryHeader{APID: apid, SequenceFlag: flag, SequenceCount: packed.SequenceCount(count)}
	return Must(packed.SpacePacket{Header: header, Data: data}.Append(nil))
}

// WithCRC returns telemetry that ends in its CRC-16.
func WithCRC(apid packed.APID, count int, data []byte) []byte {
	packet := SpacePacket(apid, count, append(slices.Clip(data), 0, 0))
	end := len(packet) - packed.CRC16Size
	return packed.U16(packed.CRC16(packet[:end])).Append(packet[:end])
}

// Numbered returns telemetry of 70 bytes that carries a number.
func Numbered(apid packed.APID, n int) []byte {
	return WithCRC(apid, n, binary.BigEndian.AppendUint32(make([]byte, 58), uint32(n)))
}

// NumberOf reads the number of a packet from Numbered.
func NumberOf(packet []byte) int { return int(binary.BigEndian.Uint32(packet[len(packet)-6:])) }

// Telecommand returns a LASP telecommand.
func Telecommand(apid packed.APID, id packed.CommandID, args ...byte) []byte {
	return Must(packed.TelecommandPacket{APID: apid, ID: id, Args: args}.Append(nil))
}

// Framed puts the sync pattern before each packet.
func Framed(packets ...[]byte) (frames []byte) {
	for _, packet := range packets {
		frames = append(frames, framing.DefaultSync...)
		frames = append(frames, packet...)
	}
	return frames
}

// Noise returns seeded random bytes.
func Noise(random *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(random.Uint32())
	}
	return b
}
