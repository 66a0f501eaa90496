package wire

import "time"

// batch is records that travel in one message. It grows until it is first sent.
type batch struct {
	records  []byte
	count    int
	deadline time.Time // set for commands and telecommands, which go at most once
	sequence uint64    // 0 until it is first sent
	reached  bool      // the peer may have taken it
	holds    []Hold
	tracker  *Tracker // of its one telecommand, until that has a fate
}

func (b *batch) perishable() bool { return !b.deadline.IsZero() }

// sentBy reports whether it was sent with a sequence number up to the given one.
func (b *batch) sentBy(sequence uint64) bool { return b.sequence != 0 && b.sequence <= sequence }

func (b *batch) settle() {
	for i := range b.holds {
		b.holds[i].Release()
	}
	b.holds = nil
}
