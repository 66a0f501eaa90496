package component

import (
	"fmt"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// CheckLength returns an error if a space packet's bytes disagree with its length field.
func CheckLength(packet []byte) error {
	if packed.SizeOf(packet) == len(packet) && len(packet) > 0 {
		return nil
	}
	return lengthError(packet)
}

// lengthError is apart from CheckLength to keep the path of a sound packet short.
func lengthError(packet []byte) error {
	const header = packed.PrimaryHeaderSize
	return fmt.Errorf("the packet has %d data bytes and its header declares %d: "+
		"the length field must be the data's length minus one", len(packet)-header, packed.SizeOf(packet)-header)
}
