package port

import (
	"io"

	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
)

// ReadPackets gives each packet on a connection to found until reading fails.
// It is for the simple ends of a link, which need no timeouts or counts.
func ReadPackets(conn io.Reader, format framing.Format, found func(packet []byte)) {
	deframer := framing.NewDeframer(format, framing.Timing{}, packetsOnly(found))
	buffer := make([]byte, MaxDatagram)
	for {
		n, err := conn.Read(buffer)
		deframer.Feed(buffer[:max(n, 0)], 0)
		if err != nil {
			return
		}
	}
}

type packetsOnly func([]byte)

func (found packetsOnly) Packet(packet []byte, _ framing.Time) { found(packet) }
func (packetsOnly) Withheld([]byte)                            {}
func (packetsOnly) Refused(framing.Refusal, []byte)            {}
func (packetsOnly) Searching(uint32)                           {}
