package checksum

import "github.com/umbilical-ccsds/umbilical/pkg/packed"

// Overlapping checks packets that overlap in one buffer, in constant time each. Without it, a
// stream of false sync patterns would have every byte summed thousands of times.
// Every checksum here is linear, so that of a stretch follows from the running sums at its two ends.
type Overlapping struct {
	checksum Checksum
	first    int      // the position in the buffer that sums[0] stands before
	sums     []uint32 // the register, started from 0, before each byte
	zeros    *zeroRuns

	// Summed counts the bytes that have gone through the checksum.
	Summed int
}

// NewOverlapping returns a checker that has seen no bytes.
func NewOverlapping(c Checksum) Overlapping { return Overlapping{checksum: c} }

// Shift follows the removal of n bytes from the front of the buffer.
func (o *Overlapping) Shift(n int) {
	o.first -= n
	if o.first < 0 {
		gone := min(-o.first, len(o.sums))
		o.sums = o.sums[:copy(o.sums, o.sums[gone:])]
		o.first = 0
	}
}

// Holds is Checksum.Holds of buffer[start:end].
func (o *Overlapping) Holds(buffer []byte, start, end int) bool {
	const short = 64 // bytes, up to which summing afresh is quicker
	c := o.checksum
	if c == None || end-start <= short {
		o.Summed += end - start
		return c.Holds(buffer[start:end])
	}
	o.extend(buffer, start, end)
	bodyEnd := end - c.Size()
	before, after := o.sums[start-o.first], o.sums[bodyEnd-o.first]
	if c.xor {
		return uint8(before^after) == packed.XOR8Start
	}
	if o.zeros == nil {
		o.zeros = newZeroRuns(c.crc)
	}
	register := after ^ o.zeros.run(before^c.crc.start, bodyEnd-start)
	return c.matches(register, buffer[bodyEnd:end])
}

// extend makes the sums cover buffer[start:end].
func (o *Overlapping) extend(buffer []byte, start, end int) {
	if start < o.first || start >= o.first+len(o.sums) {
		o.first = start
		o.sums = append(o.sums[:0], 0)
	}
	for i := o.first + len(o.sums) - 1; i < end; i++ {
		sum := o.sums[len(o.sums)-1]
		if o.checksum.xor {
			sum ^= uint32(buffer[i])
		} else {
			sum = o.checksum.crc.update(sum, buffer[i:i+1])
		}
		o.sums = append(o.sums, sum)
		o.Summed++
	}
}

// zeroRuns runs a register over n zero bytes at once. That multiplies it by x^8n: bytes[n%256] times pages[n/256].
type zeroRuns struct {
	crc   *crc
	bytes [257]uint32
	pages [packed.MaxSpacePacketSize/256 + 1]uint32
}

func newZeroRuns(c *crc) *zeroRuns {
	const xToThe8 = 1 << 8
	z := &zeroRuns{crc: c}
	z.bytes[0] = 1
	for n := 1; n < len(z.bytes); n++ {
		z.bytes[n] = c.multiply(z.bytes[n-1], xToThe8)
	}
	z.pages[0] = 1
	for n := 1; n < len(z.pages); n++ {
		z.pages[n] = c.multiply(z.pages[n-1], z.bytes[256])
	}
	return z
}

func (z *zeroRuns) run(register uint32, n int) uint32 {
	factor := z.crc.multiply(z.bytes[n%256], z.pages[n/256])
	return z.crc.straighten(z.crc.multiply(z.crc.straighten(register), factor))
}
