package datatype

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"sort"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// WriteAt is the inverse of ReadAt. b must hold the whole element, and raw must be a value that it can hold.
func (f *Field) WriteAt(b []byte, offset int, raw Raw) {
	value := uint64(raw)
	negative := f.Kind == Signed && int64(raw) < 0
	switch {
	case f.DigitBits != 0:
		value = toDigits(value, f.DigitBits)
	case negative && f.Sign == SignMagnitude:
		value = -value | 1<<(f.Bits-1)
	case negative && f.Sign == OnesComplement:
		value--
	}
	switch f.Order {
	case Swapped:
		writeBig(b, offset, f.Bits, bits.ReverseBytes64(value<<(64-f.Bits)))
	case Reversed:
		writeBig(b, offset, f.Bits, bits.Reverse64(value<<(64-f.Bits)))
	case LittleEndian:
		writeLittle(b, offset, f.Bits, value)
	default:
		writeBig(b, offset, f.Bits, value)
	}
}

func toDigits(number uint64, digitBits int) (coded uint64) {
	for shift := 0; number != 0; shift += digitBits {
		coded |= number % 10 << shift
		number /= 10
	}
	return coded
}

// writeBig is the inverse of readBig. It ignores the bits of value above width.
func writeBig(b []byte, offset, width int, value uint64) {
	if (offset|width)&7 == 0 {
		for i := (offset+width)>>3 - 1; i >= offset>>3; i-- {
			b[i] = byte(value)
			value >>= 8
		}
		return
	}
	for width > 0 {
		skip := offset & 7
		take := min(8-skip, width)
		width -= take
		after := 8 - skip - take
		mask := byte(0xFF) >> (8 - take) << after
		b[offset>>3] = b[offset>>3]&^mask | byte(value>>width)<<after&mask
		offset += take
	}
}

// writeLittle is the inverse of readLittle.
func writeLittle(b []byte, offset, width int, value uint64) {
	for width > 0 {
		skip := offset & 7
		take := min(8-skip, width)
		mask := byte(0xFF) >> (8 - take) << skip
		b[offset>>3] = b[offset>>3]&^mask | byte(value)<<skip&mask
		value >>= take
		offset += take
		width -= take
	}
}

// WriteBits is the inverse of AppendBits. Zeros follow content that is shorter than width.
func WriteBits(b []byte, offset, width int, content []byte) {
	if wholeBytes := (offset|width)&7 == 0; wholeBytes {
		room := b[offset>>3 : (offset+width)>>3]
		copied := copy(room, content)
		clear(room[copied:])
		return
	}
	for end := offset + width; offset < end; {
		take := (end-offset-1)&7 + 1
		next := byte(0)
		if len(content) > 0 {
			next, content = content[0], content[1:]
		}
		writeBig(b, offset, take, uint64(next))
		offset += take
	}
}

// NearestFloat returns the value of a Float field that is nearest to x, and whether that is finite.
func (f *Field) NearestFloat(x float64) (Raw, bool) {
	var raw Raw
	switch f.Bits {
	case 16:
		raw = nearestHalf(x)
	case 32:
		raw = Raw(math.Float32bits(float32(x)))
	default:
		raw = Raw(math.Float64bits(x))
	}
	return raw, raw&f.Exponent() != f.Exponent()
}

// nearestHalf relies on the bits of positive floats being in the order of their values. A tie goes to the even one.
func nearestHalf(x float64) Raw {
	const infinity, pastLargest = 0x7C00, 65536
	size := math.Abs(x)
	half := sort.Search(infinity, func(i int) bool {
		next := min(halfFloat(uint16(i+1)), pastLargest)
		midway := (halfFloat(uint16(i)) + next) / 2
		return size < midway || size == midway && i%2 == 0
	})
	if math.Signbit(x) {
		half |= 0x8000
	}
	return Raw(half)
}

// Characters returns a string in the form's charset, with no tag, terminator or byte-order mark. t may be nil.
func (t *TextForm) Characters(text string) ([]byte, error) {
	if t == nil || t.Charset == Unicode && t.Wide == nil {
		return []byte(text), nil
	}
	if !utf8.ValidString(text) {
		return nil, fmt.Errorf("%.40q is not UTF-8", text)
	}
	switch {
	case t.Charset == UTF32:
		return binary.Append(nil, t.Wide, []rune(text))
	case t.Wide != nil:
		return binary.Append(nil, t.Wide, utf16.Encode([]rune(text)))
	}
	table := charmap.ISO8859_1
	if t.Charset == Windows1252 {
		table = charmap.Windows1252
	}
	var content []byte
	for _, r := range text {
		b, known := table.EncodeRune(r)
		if !known {
			return nil, fmt.Errorf("%s has no %q", table, r)
		}
		content = append(content, b)
	}
	return content, nil
}

// EndsEarly reports whether a reader would find the form's own terminator among some characters. t may be nil.
func (t *TextForm) EndsEarly(characters []byte) bool {
	return t != nil && t.Terminator != nil && t.find(characters, 0) >= 0
}
