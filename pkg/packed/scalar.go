package packed

// Byte is Packed_Byte.T.
type Byte uint8

// Decode reads the record from the front of b.
func (v *Byte) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*v = Byte(c.u8())
	return c.done()
}

// Append adds the record to b.
func (v Byte) Append(b []byte) []byte { return append(b, byte(v)) }

// U16 is Packed_U16.T.
type U16 uint16

// Decode reads the record from the front of b.
func (v *U16) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*v = U16(c.u16())
	return c.done()
}

// Append adds the record to b.
func (v U16) Append(b []byte) []byte { return be.AppendUint16(b, uint16(v)) }

// U32 is Packed_U32.T.
type U32 uint32

// Decode reads the record from the front of b.
func (v *U32) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*v = U32(c.u32())
	return c.done()
}

// Append adds the record to b.
func (v U32) Append(b []byte) []byte { return be.AppendUint32(b, uint32(v)) }
