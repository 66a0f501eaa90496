// Package sim is a simulated board: it sends housekeeping and attitude packets
// that vary, and counts the telecommands that it gets. examples/bench defines its packets.
package sim

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"time"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The board's packets. There are ten of attitude for each of housekeeping.
const (
	HousekeepingAPID packed.APID = 10
	AttitudeAPID     packed.APID = 11

	attitudePerHousekeeping = 10
	orbit                   = 90.0 // seconds, so that a day and a night pass while one watches
)

// board makes the telemetry. It has no I/O.
type board struct {
	random *rand.Rand
	ticks  uint64
}

// step returns the packets of one tick.
func (b *board) step(now time.Time, uptime time.Duration, telecommands uint64) (packets [][]byte) {
	send := func(apid packed.APID, count uint64, buffer []byte) {
		packet, _ := packed.Packet{Time: packed.SysTimeOf(now), ID: packed.PacketID(apid),
			SequenceCount: packed.SequenceCount(count) & packed.MaxSequenceCount, Buffer: buffer}.AppendSpacePacket(nil)
		packets = append(packets, packet)
	}
	if b.ticks%attitudePerHousekeeping == 0 {
		send(HousekeepingAPID, b.ticks/attitudePerHousekeeping, b.housekeeping(uptime.Seconds(), telecommands))
	}
	send(AttitudeAPID, b.ticks, b.attitude(uptime.Seconds()))
	b.ticks++
	return packets
}

func (b *board) housekeeping(t float64, telecommands uint64) []byte {
	const nominal, science = 1, 2
	sun := math.Sin(2 * math.Pi * t / orbit)
	celsius := 21 + 16*math.Sin(2*math.Pi*(t-8)/orbit) + 0.1*b.random.NormFloat64()
	mode := byte(nominal << 5)
	if sun > 0.5 {
		mode = science << 5
	}
	if celsius < 10 {
		mode |= 1 << 4
	}
	be := binary.BigEndian
	buffer := be.AppendUint16([]byte{mode}, uint16(7800-450*math.Cos(2*math.Pi*t/orbit)+6*b.random.NormFloat64()))
	buffer = be.AppendUint16(buffer, uint16(int16(900*sun+20*b.random.NormFloat64())))
	buffer = be.AppendUint16(buffer, uint16(int16(100*celsius)))
	return be.AppendUint32(be.AppendUint16(buffer, uint16(telecommands)), uint32(t))
}

func (b *board) attitude(t float64) (buffer []byte) {
	for _, rate := range []float64{1.2 * math.Sin(t/3), 0.8 * math.Cos(t/3), 0.3 + 0.1*math.Sin(t/11)} {
		rounded := math.Round(1000*(rate+0.01*b.random.NormFloat64())) / 1000
		buffer = binary.BigEndian.AppendUint32(buffer, math.Float32bits(float32(rounded)))
	}
	return binary.BigEndian.AppendUint16(buffer, uint16(int16(3000*math.Sin(t/7))))
}

// damage does to a frame what a bad line would: flips a bit, cuts it short, or follows it with noise.
func (b *board) damage(frame []byte) []byte {
	at := b.random.IntN(len(frame))
	switch b.random.IntN(3) {
	case 0:
		frame[at] ^= 1 << b.random.IntN(8)
	case 1:
		frame = frame[:at]
	default:
		for range 1 + at {
			frame = append(frame, byte(b.random.Uint32()))
		}
	}
	return frame
}
