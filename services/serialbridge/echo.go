package serialbridge

import (
	"hash/maphash"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
)

const (
	// echoPatience is how long after a packet has left its echo may come, as through a terminal server.
	echoPatience = 5 * time.Second
	// maxEchoes bounds the packets whose echo is awaited. A line has far fewer on their way.
	maxEchoes = 16 << 10
)

var fingerprintSeed = maphash.MakeSeed()

// fingerprint stands for a packet that was written.
type fingerprint struct {
	hash        uint64
	size        int
	telecommand bool
}

func fingerprintOf(packet []byte) fingerprint {
	return fingerprint{maphash.Bytes(fingerprintSeed, packet), len(packet), isTelecommand(packet)}
}

// echoes knows a packet that comes back on the line that it was written to, as on two-wire RS-485.
// Each that was written is awaited once, so a board that later sends the same bytes is still heard.
type echoes struct {
	awaited bounded.Queue[awaitedEcho] // in the order of writing
	counts  map[fingerprint]int
	heard   uint64
}

type awaitedEcho struct {
	fingerprint
	until time.Time
}

// await notes a packet that will have left by a time.
func (e *echoes) await(written fingerprint, left time.Time) {
	if e.counts == nil {
		e.counts = map[fingerprint]int{}
	}
	if e.awaited.Len() == maxEchoes {
		e.pop()
	}
	e.awaited.Push(awaitedEcho{written, left.Add(echoPatience)}, 0)
	e.counts[written]++
}

func (e *echoes) pop() fingerprint {
	first := e.awaited.PopFirst().fingerprint
	e.counts[first]--
	if e.counts[first] == 0 {
		delete(e.counts, first)
	}
	return first
}

// hear reports whether a packet that was read at a time is an echo. With damagedToo, so is a telecommand
// of the length that is due next: one that the line has damaged would otherwise be a command that nobody sent.
func (e *echoes) hear(packet fingerprint, read time.Time, damagedToo bool) bool {
	for !e.awaited.Empty() && read.After(e.awaited.First().until) {
		e.pop()
	}
	switch {
	case e.counts[packet] > 0:
		for e.pop() != packet { // The echoes of those before it were lost.
		}
	case damagedToo && packet.telecommand && !e.awaited.Empty() && e.awaited.First().sameShape(packet):
		e.pop()
	default:
		return false
	}
	e.heard++
	return true
}

func (f fingerprint) sameShape(other fingerprint) bool {
	return f.size == other.size && f.telecommand == other.telecommand
}
