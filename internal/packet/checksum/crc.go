package checksum

import (
	"hash/crc32"
	"math/bits"
	"slices"
	"sync"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// crc is one cyclic redundancy check, by the parameters that catalogues of them give.
type crc struct {
	name            string
	bits            int
	polynomial      uint32 // without its highest term
	reflected       bool   // each byte enters low bit first
	start, finalXOR uint32

	// update runs the register over some bytes.
	update func(register uint32, b []byte) uint32
}

// crcs lists the algorithms.
var crcs = []*crc{
	ccittFrom("crc16-ccitt", 0xFFFF),
	reflected16("crc16-kermit", 0x1021, 0, 0),
	reflected16("crc16-x25", 0x1021, 0xFFFF, 0xFFFF),
	ccittFrom("crc16-xmodem", 0),
	reflected16("crc16-modbus", 0x8005, 0xFFFF, 0),
	reflected32("crc32", 0x04C11DB7),
	reflected32("crc32c", 0x1EDC6F41),
}

func crcNamed(name string) *crc {
	return crcs[slices.IndexFunc(crcs, func(c *crc) bool { return c.name == name })]
}

func ccittFrom(name string, start uint32) *crc {
	return &crc{
		name:       name,
		bits:       16,
		polynomial: uint32(packed.CRC16Polynomial),
		start:      start,
		update: func(register uint32, b []byte) uint32 {
			return uint32(packed.UpdateCRC16(uint16(register), b))
		},
	}
}

func reflected16(name string, polynomial uint16, start, finalXOR uint32) *crc {
	tables := newReflectedTables(bits.Reverse16(polynomial))
	return &crc{
		name:       name,
		bits:       16,
		polynomial: uint32(polynomial),
		reflected:  true,
		start:      start,
		finalXOR:   finalXOR,
		update:     tables.update,
	}
}

func reflected32(name string, polynomial uint32) *crc {
	table := sync.OnceValue(func() *crc32.Table { return crc32.MakeTable(bits.Reverse32(polynomial)) })
	return &crc{
		name:       name,
		bits:       32,
		polynomial: polynomial,
		reflected:  true,
		start:      0xFFFFFFFF,
		finalXOR:   0xFFFFFFFF,
		update: func(register uint32, b []byte) uint32 {
			return ^crc32.Update(^register, table(), b) // The library inverts the register on the way in and out.
		},
	}
}

// reflectedTables takes eight bytes at a step: entry [k][b] is the register after byte b and then k zero bytes.
type reflectedTables [8][256]uint16

func newReflectedTables(reversedPolynomial uint16) *reflectedTables {
	tables := new(reflectedTables)
	for b := range 256 {
		register := uint16(b)
		for k := range tables {
			for range 8 {
				register = register>>1 ^ (register&1)*reversedPolynomial
			}
			tables[k][b] = register
		}
	}
	return tables
}

func (t *reflectedTables) update(from uint32, b []byte) uint32 {
	register := uint16(from)
	for ; len(b) >= 8; b = b[8:] {
		rest := t[5][b[2]] ^ t[4][b[3]] ^ t[3][b[4]] ^ t[2][b[5]] ^ t[1][b[6]] ^ t[0][b[7]]
		register = t[7][b[0]^byte(register)] ^ t[6][b[1]^byte(register>>8)] ^ rest
	}
	for _, next := range b {
		register = register>>8 ^ t[0][next^byte(register)]
	}
	return uint32(register)
}

// multiply returns the product of two polynomials modulo the CRC's, each with its highest term in the top bit.
func (c *crc) multiply(a, b uint32) (product uint32) {
	top, mask := c.bits-1, uint32(1<<c.bits-1)
	for bit := top; bit >= 0; bit-- {
		carry := product >> top
		product = (product<<1)&mask ^ carry*c.polynomial ^ (b>>bit&1)*a
	}
	return product
}

// straighten turns a register into the form that multiply takes, and back.
func (c *crc) straighten(register uint32) uint32 {
	if c.reflected {
		return bits.Reverse32(register) >> (32 - c.bits)
	}
	return register
}
