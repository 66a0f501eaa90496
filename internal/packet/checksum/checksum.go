// Package checksum names the checksums that boards put in their packets, and checks them. Start with Checksum.
package checksum

import (
	"fmt"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Checksum is an algorithm and the order in which its bytes end a packet. Its zero value is None.
type Checksum struct {
	crc      *crc
	lowFirst bool
	xor      bool
}

// The checksums that the code names.
var (
	None = Checksum{}
	// CCITT is the CRC-16 of CCSDS and of Adamant's telemetry.
	CCITT = Checksum{crc: crcNamed("crc16-ccitt")}
	// XOR8 is the eighth byte of a telecommand, as LASP and cFS have it.
	XOR8 = Checksum{xor: true}
	// HDLC is the two frame check sequences of that protocol.
	HDLC = []Checksum{{crc: crcNamed("crc16-x25"), lowFirst: true}, {crc: crcNamed("crc32"), lowFirst: true}}
)

// For returns the checksums, other than None, that packets of a type can have. The commonest come first.
func For(kind packed.PacketType) (all []Checksum) {
	if kind == packed.Telecommand {
		all = append(all, XOR8)
	}
	for _, algorithm := range crcs {
		all = append(all, Checksum{crc: algorithm}, Checksum{crc: algorithm, lowFirst: true})
	}
	return all
}

// Parse reads the name of a checksum for packets of a type.
func Parse(name string, kind packed.PacketType) (Checksum, error) {
	var names []string
	for _, known := range append(For(kind), None) {
		if strings.EqualFold(strings.TrimSpace(name), known.String()) {
			return known, nil
		}
		names = append(names, known.String())
	}
	if strings.EqualFold(name, XOR8.String()) {
		return None, fmt.Errorf("%s is only for telecommands: give it to --telecommand-checksum", XOR8)
	}
	return None, fmt.Errorf("there is no checksum %q: %s", name, phrase.Suggest(name, names))
}

// String returns the name that Parse reads.
func (c Checksum) String() string {
	switch {
	case c.xor:
		return "xor8"
	case c.crc == nil:
		return "none"
	case c.lowFirst:
		return c.crc.name + "-le"
	}
	return c.crc.name
}

// Size returns how many bytes it takes at a packet's end.
func (c Checksum) Size() int {
	if c.crc == nil {
		return 0
	}
	return c.crc.bits / 8
}

// Holds reports whether a whole packet's checksum is right. None always is.
func (c Checksum) Holds(packet []byte) bool {
	switch {
	case c.xor:
		return packed.XOR8(packet) == 0
	case c.crc == nil:
		return true
	}
	end := len(packet) - c.Size()
	return end >= packed.PrimaryHeaderSize && c.matches(c.crc.update(c.crc.start, packet[:end]), packet[end:])
}

// matches reports whether stored is what a CRC's register comes to.
func (c Checksum) matches(register uint32, stored []byte) bool {
	var value uint32
	for i, b := range stored {
		value |= uint32(b) << c.shiftOf(i)
	}
	return value == register^c.crc.finalXOR
}

// shiftOf returns which bits of the value are stored in byte i.
func (c Checksum) shiftOf(i int) int {
	if c.lowFirst {
		return 8 * i
	}
	return c.crc.bits - 8*(i+1)
}

// Append adds to b the CRC of all of b. For None and XOR8, which do not end a packet, it adds nothing.
func (c Checksum) Append(b []byte) []byte {
	if c.crc == nil {
		return b
	}
	value := c.crc.update(c.crc.start, b) ^ c.crc.finalXOR
	for i := range c.Size() {
		b = append(b, byte(value>>c.shiftOf(i)))
	}
	return b
}
