package checksum

import (
	"slices"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// thoroughFor is how many packets a survey tries every checksum on.
const thoroughFor = 64

// Survey finds the checksum that a series of packets of one type has. Its zero value is ready.
type Survey struct {
	packets    uint64
	candidates []candidate
}

type candidate struct {
	Checksum
	held uint64
}

// Add tries a whole packet. After the first 64, only the checksums that have ever held are tried.
func (s *Survey) Add(packet []byte) {
	if s.packets == 0 {
		for _, c := range For(packed.TypeOf(packet)) {
			s.candidates = append(s.candidates, candidate{Checksum: c})
		}
	}
	s.packets++
	for i := range s.candidates {
		if s.candidates[i].Holds(packet) {
			s.candidates[i].held++
		}
	}
	if s.packets == thoroughFor {
		s.candidates = slices.DeleteFunc(s.candidates, func(c candidate) bool { return c.held == 0 })
	}
}

// Packets returns how many have been added.
func (s *Survey) Packets() uint64 { return s.packets }

// Best returns the checksum that held most often, and how often. It is None unless that is for half the packets.
func (s *Survey) Best() (best Checksum, held uint64) {
	for _, c := range s.candidates {
		// An XOR-8 holds by chance one time in 256, so a CRC that holds as often is the better answer.
		if c.held > held || c.held == held && best == XOR8 {
			best, held = c.Checksum, c.held
		}
	}
	if 2*held < s.packets {
		return None, 0
	}
	return best, held
}
