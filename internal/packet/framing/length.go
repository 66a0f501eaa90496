package framing

// Length is bare packets, which only their length fields divide.
type Length struct{}

// Name returns "length".
func (Length) Name() string { return "length" }

// Delimited is false.
func (Length) Delimited() bool { return false }

func (Length) appendFrame(b, packet, _ []byte) []byte { return append(b, packet...) }

func (Length) newFinder(d *Deframer) finder { return &bareFinder{Deframer: d, excess: d.format.Prefix} }
