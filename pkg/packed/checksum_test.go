package packed_test

import (
	"math/rand/v2"
	"testing"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestChecksumsAgreeWithTheirDefinitions(t *testing.T) {
	if got := packed.CRC16([]byte("123456789")); got != 0x29B1 {
		t.Errorf("the CRC's check value is %#x, want 0x29b1", got)
	}
	random := rand.New(rand.NewPCG(3, 4))
	var b []byte
	crc, xor := uint16(0xFFFF), uint8(0xFF)
	for range 100 {
		if packed.CRC16(b) != crc || packed.XOR8(b) != xor {
			t.Fatalf("%x: got %#x and %#x, want %#x and %#x", b, packed.CRC16(b), packed.XOR8(b), crc, xor)
		}
		next := byte(random.Uint32())
		b = append(b, next)
		xor ^= next
		for bit := 7; bit >= 0; bit-- {
			feedback := crc>>15 != uint16(next>>bit&1)
			crc <<= 1
			if feedback {
				crc ^= 0x1021
			}
		}
	}
}
