package framing

// Sync is packets that each follow a sync pattern, with nothing escaped.
type Sync struct{}

// Name returns "sync".
func (Sync) Name() string { return "sync" }

// Delimited is false, as a packet may hold the pattern.
func (Sync) Delimited() bool { return false }

func (Sync) appendFrame(b, packet, sync []byte) []byte { return append(append(b, sync...), packet...) }

func (Sync) newFinder(d *Deframer) finder { return &syncFinder{Deframer: d} }
