package packed

import "encoding/binary"

const (
	// CRC16Start is the value that a CRC-16 starts from.
	CRC16Start uint16 = 0xFFFF
	// CRC16Polynomial is CCITT's generator, without its x^16 term.
	CRC16Polynomial uint16 = 0x1021
	// CRC16Size is the length of a packed CRC-16.
	CRC16Size = 2
	// XOR8Start is the value that an XOR-8 starts from.
	XOR8Start uint8 = 0xFF
)

// crcTables[k][b] is the CRC, from zero, of byte b followed by k zero bytes.
var crcTables = func() (tables [8][256]uint16) {
	for b := range 256 {
		crc := uint16(b) << 8
		for k := range tables {
			for range 8 {
				carry := crc&0x8000 != 0
				crc <<= 1
				if carry {
					crc ^= CRC16Polynomial
				}
			}
			tables[k][b] = crc
		}
	}
	return tables
}()

// CRC16 returns the CCITT CRC of b, with no reflection and no final XOR.
// Bytes that end in their own CRC give 0.
func CRC16(b []byte) uint16 { return UpdateCRC16(CRC16Start, b) }

// UpdateCRC16 continues a CRC-16 over b.
func UpdateCRC16(crc uint16, b []byte) uint16 {
	t := &crcTables
	// A CRC is linear, so eight bytes are looked up apart and then combined. Only the first two depend on
	// the CRC so far, and the brackets let the processor work on the other six without waiting for it.
	for ; len(b) >= 8; b = b[8:] {
		crc = t[7][b[0]^byte(crc>>8)] ^ t[6][b[1]^byte(crc)] ^
			(t[5][b[2]] ^ t[4][b[3]] ^ t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]])
	}
	for _, next := range b {
		crc = crc<<8 ^ t[0][next^byte(crc>>8)]
	}
	return crc
}

// XOR8 returns XOR8Start XORed with every byte of b. A sound telecommand gives 0.
func XOR8(b []byte) uint8 {
	var wide uint64 // eight running sums side by side, which are then folded into one
	for ; len(b) >= 8; b = b[8:] {
		wide ^= binary.LittleEndian.Uint64(b)
	}
	wide ^= wide >> 32
	wide ^= wide >> 16
	sum := XOR8Start ^ uint8(wide) ^ uint8(wide>>8)
	for _, next := range b {
		sum ^= next
	}
	return sum
}
