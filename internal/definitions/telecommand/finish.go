package telecommand

import (
	"encoding/binary"
	"fmt"
	"regexp"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// xorByte is where XOR-8 goes.
const xorByte = 7

// rooms are the slots where a checksum may go.
type rooms struct {
	xor      int    // the eighth byte, or none
	last     int    // the packet's last bytes, or none
	lastSize int    // in bytes
	eighth   string // what lies in the eighth byte, if it is not room
}

var (
	checksumName = regexp.MustCompile(
		`(?i)check[-_ ]?(sum|word|byte)|ch?k[-_ ]?sum|crc|error[-_ ]?control|(^|[^a-z])(xor|fcs|pec|csum)($|[^a-z])`)
	// A name such as file_crc is that of an argument like any other.
	otherChecksumName = regexp.MustCompile(
		`(?i)file|table|tbl|image|expect|block|mem|page|segment|chunk|patch|firmware|enable|state|mode|type|seed`)
)

// IsChecksumName reports whether a field is named as the packet's own checksum.
func IsChecksumName(name string) bool {
	return checksumName.MatchString(name) && !otherChecksumName.MatchString(name)
}

// slotFor returns the slot that a checksum is written in, or none.
func (r *rooms) slotFor(sum checksum.Checksum) int {
	switch {
	case sum == checksum.XOR8:
		return r.xor
	case sum.Size() > 0 && sum.Size() == r.lastSize:
		return r.last
	}
	return none
}

// CheckRoom returns why the command cannot have a checksum, or nil. A CRC that has no room is appended.
func (c *Command) CheckRoom(sum checksum.Checksum) error {
	if sum != checksum.XOR8 || c.rooms.xor != none {
		return nil
	}
	return fmt.Errorf("%s has no room for %s, which goes in the eighth byte: %s; "+
		"use another checksum, or define a field of just that byte and call it checksum", c.Name, sum, c.rooms.eighth)
}

// appended returns how many bytes a checksum adds.
func (c *Command) appended(sum checksum.Checksum) int {
	if c.rooms.slotFor(sum) != none {
		return 0
	}
	return sum.Size()
}

func (c *Command) checkSize(size int, options Options) error {
	size += c.appended(options.Checksum)
	switch {
	case size <= packed.PrimaryHeaderSize:
		return fmt.Errorf("%s would be only a primary header, and a space packet needs a byte of data", c.Name)
	case size > MaxBits/8:
		return fmt.Errorf("%s would take %d bytes, and a space packet has at most %d", c.Name, size, MaxBits/8)
	}
	return nil
}

// finish fills in the count, the length and the checksum of a packet that has its full size.
func (c *Command) finish(packet []byte, options Options) {
	sum := options.Checksum
	var count packed.SequenceCount
	if options.Count != nil {
		count = options.Count(packed.APIDOf(packet)) & packed.MaxSequenceCount
	}
	flags := binary.BigEndian.Uint16(packet[2:]) &^ uint16(packed.MaxSequenceCount)
	binary.BigEndian.PutUint16(packet[2:], flags|uint16(count))
	binary.BigEndian.PutUint16(packet[4:], uint16(len(packet)-packed.PrimaryHeaderSize-1))
	if sum == checksum.XOR8 {
		packet[xorByte] = 0
		packet[xorByte] = packed.XOR8(packet)
	}
	sum.Append(packet[:len(packet)-sum.Size()]) // It lands in the packet's last bytes.
}
