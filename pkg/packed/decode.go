package packed

import (
	"encoding/binary"
	"errors"
)

var (
	// ErrShort means that the input ends before the record does.
	ErrShort = errors.New("packed: too few bytes for the record")
	// ErrRange means that a field or a buffer's length is outside its type's range.
	ErrRange = errors.New("packed: a field is out of range")
)

var be = binary.BigEndian

// cursor reads consecutive fields. It keeps the first failure, so that a
// decoder can list its fields and check once.
type cursor struct {
	input []byte
	used  int
	err   error
}

var zeros [8]byte

// take returns the next n bytes, or nil if the input has ended.
func (c *cursor) take(n int) []byte {
	if len(c.input)-c.used < n {
		if c.err == nil {
			c.err = ErrShort
		}
		return nil
	}
	c.used += n
	return c.input[c.used-n : c.used : c.used]
}

// field is take for up to 8 bytes, which read as zeros past the end.
func (c *cursor) field(n int) []byte {
	if b := c.take(n); b != nil {
		return b
	}
	return zeros[:n]
}

func (c *cursor) u8() uint8   { return c.field(1)[0] }
func (c *cursor) u16() uint16 { return be.Uint16(c.field(2)) }
func (c *cursor) u32() uint32 { return be.Uint32(c.field(4)) }
func (c *cursor) u64() uint64 { return be.Uint64(c.field(8)) }

func (c *cursor) rest() []byte { return c.input[c.used:] }

// nested takes the result of an inner record's Decode of rest.
func (c *cursor) nested(n int, err error) {
	c.used += n
	if c.err == nil {
		c.err = err
	}
}

func (c *cursor) require(inRange bool) {
	if !inRange && c.err == nil {
		c.err = ErrRange
	}
}

func (c *cursor) done() (int, error) {
	if c.err != nil {
		return 0, c.err
	}
	return c.used, nil
}
