package packed_test

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func ExampleSpacePacket_Decode() {
	input := []byte{0x00, 0x01, 0xC0, 0x00, 0x00, 0x03, 0xAA, 0xBB, 0x8A, 0x3A}
	var packet packed.SpacePacket
	n, err := packet.Decode(input)
	crcHolds := packed.CRC16(input[:n]) == 0
	fmt.Printf("%d %v %v %d %X %t\n", n, err, packet.Header.Type, packet.Header.APID, packet.Data, crcHolds)
	// Output: 10 <nil> Telemetry 1 AABB8A3A true
}

func ExampleTelecommandPacket_Append() {
	b, err := packed.TelecommandPacket{APID: 8, ID: 0x1234}.Append(nil)
	fmt.Printf("%x %v\n", b, err)
	// Output: 1808c0000003000a1234 <nil>
}

func ExamplePacket_AppendSpacePacket() {
	packet := packed.Packet{Time: packed.SysTime{Seconds: 1000}, ID: 200, SequenceCount: 5, Buffer: []byte{0xAB}}
	b, _ := packet.AppendSpacePacket(nil)
	fmt.Printf("%x, and a CRC that holds: %v\n", b[:len(b)-packed.CRC16Size], packed.CRC16(b) == 0)
	// Output: 08c8c005000a000003e800000000ab, and a CRC that holds: true
}
