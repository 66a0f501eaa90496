package checksum_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

func TestTheCataloguesCheckValues(t *testing.T) {
	for name, want := range map[string]string{
		"crc16-ccitt": "29B1", "crc16-xmodem": "31C3", "crc16-kermit": "2189", "crc16-x25": "906E",
		"crc16-modbus": "4B37", "crc32": "CBF43926", "CRC32C": "E3069283",
		"crc16-modbus-le": "374B", "crc32-le": "2639F4CB",
	} {
		c := testkit.Must(checksum.Parse(name, packed.Telemetry))
		sealed := c.Append([]byte("123456789"))
		testkit.Equal(t, name, fmt.Sprintf("%X", sealed[9:]), want)
		testkit.Equal(t, name+" holds", c.Holds(sealed), true)
		sealed[3] ^= 4
		testkit.Equal(t, name+" holds after damage", c.Holds(sealed), false)
	}
}

func TestMistypedNames(t *testing.T) {
	for name, want := range map[string]string{
		"crc16-kermt": "did you mean crc16-kermit?",
		"xor8":        "only for telecommands",
	} {
		_, err := checksum.Parse(name, packed.Telemetry)
		testkit.Says(t, err, want)
	}
}

func TestOverlappingAgreesWithSummingAfresh(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, c := range checksum.For(packed.Telecommand) {
		for range 15 {
			packet := c.Append(testkit.Noise(random, 100+random.IntN(packed.MaxDataSize-100)))
			if c == checksum.XOR8 {
				packet[7] ^= packed.XOR8(packet)
			}
			start := 20 + random.IntN(100)
			buffer := slices.Concat(testkit.Noise(random, start), packet)
			sums := checksum.NewOverlapping(c)
			testkit.Equal(t, c.String()+" of a false packet", sums.Holds(buffer, 0, len(buffer)), c.Holds(buffer))
			sums.Shift(10)
			testkit.Equal(t, c.String(), sums.Holds(buffer[10:], start-10, len(buffer)-10), true)
			testkit.Equal(t, "bytes summed", sums.Summed, len(buffer))
		}
	}
}

func TestASurveyNamesTheChecksumDespiteDamage(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, want := range append(checksum.For(packed.Telemetry), checksum.None) {
		var survey checksum.Survey
		for n := range 200 {
			packet := testkit.Sealed(want, 5, n, testkit.Noise(random, 20))
			if n%4 == 0 {
				packet[9] ^= 1
			}
			survey.Add(packet)
		}
		got, _ := survey.Best()
		testkit.Equal(t, "the checksum", got.String(), want.String())
	}
}
