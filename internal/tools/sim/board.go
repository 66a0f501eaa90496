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

// The housekeeping packet's first byte, as examples/bench/board_mode.record.yaml lays it out.
const (
	modeNominal = 1 << 5
	modeScience = 2 << 5
	heaterOn    = 1 << 4
)

// board makes the telemetry. It has no I/O.
type board struct {
	random   *rand.Rand
	ticks    uint64
	settings settings
}

// step returns the packets of one tick.
func (b *board) step(now time.Time, uptime time.Duration, telecommands uint64) [][]byte {
	var packets [][]byte
	if b.ticks%attitudePerHousekeeping == 0 {
		data := b.housekeeping(uptime.Seconds(), telecommands)
		packets = append(packets, telemetry(now, HousekeepingAPID, b.ticks/attitudePerHousekeeping, data))
	}
	packets = append(packets, telemetry(now, AttitudeAPID, b.ticks, b.attitude(uptime.Seconds())))
	b.ticks++
	return packets
}

// telemetry returns a space packet as Adamant sends it: the time, the data and a CRC-16.
func telemetry(now time.Time, apid packed.APID, count uint64, data []byte) []byte {
	record := packed.Packet{
		Time:          packed.SysTimeOf(now),
		ID:            packed.PacketID(apid),
		SequenceCount: packed.SequenceCount(count) & packed.MaxSequenceCount,
		Buffer:        data,
	}
	packet, _ := record.AppendSpacePacket(nil) // The board's few bytes always fit.
	return packet
}

// housekeeping returns the data of a housekeeping packet, t seconds after the board started.
func (b *board) housekeeping(t float64, telecommands uint64) []byte {
	phase := 2 * math.Pi * t / orbit
	sun := math.Sin(phase)
	celsius := 21 + 16*math.Sin(2*math.Pi*(t-8)/orbit) + b.noise(0.1) // It lags the sun.
	millivolts := 7800 - 450*math.Cos(phase) + b.noise(6)
	milliamperes := 900*sun + b.noise(20)

	mode := byte(modeNominal)
	if sun > 0.5 {
		mode = modeScience
	}
	if commanded := b.settings.mode; commanded != nil {
		mode = *commanded * modeNominal
	}
	heating := celsius < 10
	if commanded := b.settings.heater; commanded != nil {
		heating = *commanded != 0
	}
	if heating {
		mode |= heaterOn
	}

	data := []byte{mode}
	data = binary.BigEndian.AppendUint16(data, uint16(millivolts))
	data = binary.BigEndian.AppendUint16(data, uint16(int16(milliamperes)))
	data = binary.BigEndian.AppendUint16(data, uint16(int16(100*celsius)))
	data = binary.BigEndian.AppendUint16(data, uint16(telecommands))
	return binary.BigEndian.AppendUint32(data, uint32(t-b.settings.bootedAt.Seconds()))
}

// attitude returns the data of an attitude packet, t seconds after the board started.
func (b *board) attitude(t float64) []byte {
	bodyRates := []float64{1.2 * math.Sin(t/3), 0.8 * math.Cos(t/3), 0.3 + 0.1*math.Sin(t/11)}
	wheelSpeed := int16(3000 * math.Sin(t/7))
	if commanded := b.settings.wheelSpeed; commanded != nil {
		wheelSpeed = *commanded
	}

	var data []byte
	for _, rate := range bodyRates {
		rounded := math.Round(1000*(rate+b.noise(0.01))) / 1000
		data = binary.BigEndian.AppendUint32(data, math.Float32bits(float32(rounded)))
	}
	return binary.BigEndian.AppendUint16(data, uint16(wheelSpeed))
}

// noise returns a sensor's error, with a standard deviation.
func (b *board) noise(deviation float64) float64 { return deviation * b.random.NormFloat64() }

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
