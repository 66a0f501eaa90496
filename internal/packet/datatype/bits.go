package datatype

import "math/bits"

// Read returns element i of a numeric field from the bytes of its type.
func (f *Field) Read(b []byte, i int) Raw { return f.ReadAt(b, f.Offset+i*f.Bits) }

// ReadAt reads one numeric element at a bit offset. b must hold all of it.
func (f *Field) ReadAt(b []byte, offset int) Raw {
	var value uint64
	switch f.Order {
	case BigEndian:
		value = readBig(b, offset, f.Bits)
	case Swapped:
		value = bits.ReverseBytes64(readBig(b, offset, f.Bits)) >> (64 - f.Bits)
	case LittleEndian:
		value = readLittle(b, offset, f.Bits)
	}
	signBit := uint64(1) << (f.Bits - 1)
	if f.Kind != Signed || value&signBit == 0 {
		return Raw(value)
	}
	switch f.Sign {
	case SignMagnitude:
		return -Raw(value &^ signBit)
	case OnesComplement:
		return Raw(value|-signBit) + 1
	default:
		return Raw(value | -signBit)
	}
}

func readBig(b []byte, offset, width int) (value uint64) {
	for end := offset + width; offset < end; {
		take := min(8-offset&7, end-offset)
		value = value<<take | uint64(b[offset>>3]<<(offset&7)>>(8-take))
		offset += take
	}
	return value
}

func readLittle(b []byte, offset, width int) (value uint64) {
	for done := 0; done < width; {
		take := min(8-offset&7, width-done)
		value |= uint64(b[offset>>3]>>(offset&7)&(0xFF>>(8-take))) << done
		offset, done = offset+take, done+take
	}
	return value
}

// Write stores element i of a numeric field in the bytes of its type. The field
// must be in two's complement and not Swapped, as all of Adamant's are.
func (f *Field) Write(b []byte, i int, raw Raw) {
	start := f.Offset + i*f.Bits
	for n := range f.Bits {
		at := start + n
		mask, bit := byte(0x80)>>(at&7), raw>>(f.Bits-1-n)&1
		if f.Order == LittleEndian {
			mask, bit = 1<<(at&7), raw>>n&1
		}
		b[at>>3] = b[at>>3]&^mask | mask*byte(bit)
	}
}

// AppendBits adds width bits of b, from a bit offset, to dst, right-aligned in whole bytes.
func AppendBits(dst, b []byte, offset, width int) []byte {
	if (offset|width)&7 == 0 {
		return append(dst, b[offset>>3:(offset+width)>>3]...)
	}
	for end := offset + width; offset < end; {
		take := (end-offset-1)&7 + 1
		dst = append(dst, byte(readBig(b, offset, take)))
		offset += take
	}
	return dst
}

// Content returns element i of a Text or Bytes field from the bytes of its type.
func (f *Field) Content(b []byte, i int) []byte { return AppendBits(nil, b, f.Offset+i*f.Bits, f.Bits) }
