package framing

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

// runningSums checks overlapping frames in constant time each. Without it, a
// stream of false sync patterns would have every byte summed thousands of times.
// Both checksums are linear, so a span's sum follows from the running sums at its ends.
type runningSums struct {
	first int // the position in the buffer that sums[0] stands before
	sums  []sum
}

type sum struct {
	crc uint16
	xor uint8
}

func (r *runningSums) shift(n int) {
	if r.first -= n; r.first < 0 {
		r.sums = r.sums[:copy(r.sums, r.sums[min(-r.first, len(r.sums)):])]
		r.first = 0
	}
}

// extend makes the sums cover buffer[start:end], and returns how many bytes that took.
func (r *runningSums) extend(buffer []byte, start, end int) (summed int) {
	if start < r.first || start >= r.first+len(r.sums) {
		r.first, r.sums = start, append(r.sums[:0], sum{})
	}
	for i := r.first + len(r.sums) - 1; i < end; i++ {
		last := r.sums[len(r.sums)-1]
		r.sums = append(r.sums, sum{packed.UpdateCRC16(last.crc, buffer[i:i+1]), last.xor ^ buffer[i]})
		summed++
	}
	return summed
}

// sound is Sound of buffer[start:end], which the sums cover.
func (r *runningSums) sound(buffer []byte, start, end int) bool {
	before, after, n := r.sums[start-r.first], r.sums[end-r.first], end-start
	if packed.TypeOf(buffer[start:]) == packed.Telecommand {
		return before.xor^after.xor == packed.XOR8Start
	}
	return after.crc == multiply(multiply(before.crc^packed.CRC16Start, byteShifts[n&255]), pageShifts[n>>8])
}

// A CRC run over n zero bytes is multiplied by x^8n: byteShifts[n%256] times pageShifts[n/256].
var byteShifts, pageShifts = func() (bytes [257]uint16, pages [packed.MaxSpacePacketSize>>8 + 1]uint16) {
	bytes[0], pages[0] = 1, 1
	for n := 1; n < len(bytes); n++ {
		bytes[n] = multiply(bytes[n-1], 1<<8)
	}
	for n := 1; n < len(pages); n++ {
		pages[n] = multiply(pages[n-1], bytes[256])
	}
	return bytes, pages
}()

// multiply is the product of two polynomials, modulo the CRC's.
func multiply(a, b uint16) (product uint16) {
	for bit := 15; bit >= 0; bit-- {
		product = product<<1 ^ (product>>15)*packed.CRC16Polynomial ^ (b>>bit&1)*a
	}
	return product
}
