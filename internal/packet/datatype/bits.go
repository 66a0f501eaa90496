package datatype

import "math/bits"

// Read returns element i of a numeric field from the bytes of its type.
func (f *Field) Read(b []byte, i int) Raw { return f.ReadAt(b, f.Offset+i*f.Bits) }

// ReadAt reads one numeric element at a bit offset. b must hold all of it.
// Binary-coded decimal that is not WellFormed gives its bits as they are.
func (f *Field) ReadAt(b []byte, offset int) Raw {
	value := f.readBits(b, offset)
	if f.DigitBits != 0 {
		number, _ := fromDigits(value, f.DigitBits)
		return Raw(number)
	}
	signBit := uint64(1) << (f.Bits - 1)
	if f.Kind != Signed || value&signBit == 0 {
		return Raw(value)
	}
	extended := Raw(value | ^(signBit - 1)) // The sign bit is copied into every bit above it.
	switch f.Sign {
	case SignMagnitude:
		return -Raw(value &^ signBit)
	case OnesComplement:
		return extended + 1
	default:
		return extended
	}
}

// WellFormed reports whether the bits at an offset stand for a number. Only binary-coded decimal can fail to.
func (f *Field) WellFormed(b []byte, offset int) bool {
	if f.DigitBits == 0 {
		return true
	}
	_, ok := fromDigits(f.readBits(b, offset), f.DigitBits)
	return ok
}

// fromDigits converts binary-coded decimal, or returns it unchanged if a digit is over 9.
func fromDigits(coded uint64, digitBits int) (number uint64, ok bool) {
	weight := uint64(1)
	for rest := coded; rest != 0; rest >>= digitBits {
		digit := rest & (1<<digitBits - 1)
		if digit > 9 {
			return coded, false
		}
		number += digit * weight
		weight *= 10
	}
	return number, true
}

// readBits returns an element's bits, with the most significant on the left.
func (f *Field) readBits(b []byte, offset int) uint64 {
	switch f.Order {
	case Swapped:
		return bits.ReverseBytes64(readBig(b, offset, f.Bits)) >> (64 - f.Bits)
	case Reversed:
		return bits.Reverse64(readBig(b, offset, f.Bits)) >> (64 - f.Bits)
	case LittleEndian:
		return readLittle(b, offset, f.Bits)
	default:
		return readBig(b, offset, f.Bits)
	}
}

// readBig reads bits that are counted from the most significant of the first byte.
// Here and below, offset>>3 and offset&7 are a byte and a bit within it: / and % cost more on signed numbers.
func readBig(b []byte, offset, width int) (value uint64) {
	for end := offset + width; offset < end; {
		skip := offset & 7
		take := min(8-skip, end-offset)
		// The shifts drop the byte's bits before the wanted ones, and then those after.
		value = value<<take | uint64(b[offset>>3]<<skip>>(8-take))
		offset += take
	}
	return value
}

// readLittle reads bits that are counted from the least significant of the first byte.
func readLittle(b []byte, offset, width int) (value uint64) {
	for done := 0; done < width; {
		skip := offset & 7
		take := min(8-skip, width-done)
		mask := byte(0xFF) >> (8 - take)
		value |= uint64((b[offset>>3]>>skip)&mask) << done
		offset += take
		done += take
	}
	return value
}

// Write stores element i of a numeric field in the bytes of its type. The field
// must be in two's complement and BigEndian or LittleEndian, as all of Adamant's are.
func (f *Field) Write(b []byte, i int, raw Raw) {
	start := f.Offset + i*f.Bits
	for n := range f.Bits {
		at := start + n
		valueBit, byteBit := f.Bits-1-n, 7-(at&7)
		if f.Order == LittleEndian {
			valueBit, byteBit = n, at&7
		}
		if raw&(1<<valueBit) != 0 {
			b[at>>3] |= 1 << byteBit
		} else {
			b[at>>3] &^= 1 << byteBit
		}
	}
}

// AppendBits adds width bits of b, from a bit offset, to dst, right-aligned in whole bytes.
func AppendBits(dst, b []byte, offset, width int) []byte {
	if wholeBytes := offset&7 == 0 && width&7 == 0; wholeBytes {
		return append(dst, b[offset>>3:(offset+width)>>3]...)
	}
	for end := offset + width; offset < end; {
		take := (end-offset-1)&7 + 1 // The first byte takes the odd bits, and each other takes 8.
		dst = append(dst, byte(readBig(b, offset, take)))
		offset += take
	}
	return dst
}

// Content returns element i of a Text or Bytes field from the bytes of its type.
func (f *Field) Content(b []byte, i int) []byte {
	return AppendBits(nil, b, f.Offset+i*f.Bits, f.Bits)
}
