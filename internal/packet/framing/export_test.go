package framing

// Summed returns how many bytes have gone through the checksums of frames that overlap.
func Summed(d *Deframer) int { return d.sums[0].Summed + d.sums[1].Summed }
