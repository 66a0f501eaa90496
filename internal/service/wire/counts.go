package wire

import pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"

// Counts says what became of the records given to a wire or a port.
type Counts struct {
	Offered, Acknowledged, Held, Dropped, Expired, Unknown uint64
}

// Offer counts n new records as held.
func (c *Counts) Offer(n int) {
	c.Offered += uint64(n)
	c.Held += uint64(n)
}

// Acknowledge counts n held records as delivered.
func (c *Counts) Acknowledge(n int) {
	c.Held -= uint64(n)
	c.Acknowledged += uint64(n)
}

// GiveUp counts n held records as dropped, expired or unknown.
func (c *Counts) GiveUp(n int, fate pb.Fate) {
	c.Held -= uint64(n)
	switch fate {
	case pb.Fate_FATE_EXPIRED:
		c.Expired += uint64(n)
	case pb.Fate_FATE_UNKNOWN:
		c.Unknown += uint64(n)
	default:
		c.Dropped += uint64(n)
	}
}

// Proto returns the counts as the API gives them.
func (c Counts) Proto() *pb.Counts {
	return &pb.Counts{
		Offered:      c.Offered,
		Acknowledged: c.Acknowledged,
		Held:         c.Held,
		Dropped:      c.Dropped,
		Expired:      c.Expired,
		Unknown:      c.Unknown,
	}
}
