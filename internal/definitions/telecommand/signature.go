package telecommand

import "bytes"

// signature is the bits that all packets of a command share, at places that never move.
type signature struct{ mask, value []byte }

// identifies reports whether a slot's default tells the command's packets from others.
func (s *slot) identifies() bool {
	return s.preset.present && !s.room && (s.fixed || s.Role == Assigned)
}

// sign takes the signature from a packet of defaults. The sequence flags are left out with the count and the
// length, as senders set them whatever a definition says.
func (c *compiler) sign(defaults []byte) {
	mask := make([]byte, len(defaults))
	for _, pattern := range []byte{0xFF, 0} { // An argument that overlaps a fixed value may change it.
		for i := range c.entries {
			e := &c.entries[i]
			if e.steady() && c.slots[e.slot].identifies() == (pattern != 0) {
				e.Parameter.Type.fill(mask, e.start, e.end(), pattern)
			}
		}
	}
	clear(mask[flagsStart/8 : headerBits/8])
	mask = mask[:max(len(bytes.TrimRight(mask, "\x00")), flagsStart/8)]
	value := make([]byte, len(mask))
	for i := range value {
		value[i] = defaults[i] & mask[i]
	}
	c.signature = signature{mask: mask, value: value}
}

func (s *signature) matches(packet []byte) bool {
	if len(packet) < len(s.mask) {
		return false
	}
	for i, mask := range s.mask {
		if packet[i]&mask != s.value[i] {
			return false
		}
	}
	return true
}

// fixesAPID reports whether only packets of the command's APID match.
func (s *signature) fixesAPID() bool { return s.mask[0]&0x07 == 0x07 && s.mask[1] == 0xFF }

// narrows reports whether s fixes all the bits that other does, and more.
func (s *signature) narrows(other *signature) bool {
	for i, mask := range other.mask {
		if i >= len(s.mask) || s.mask[i]&mask != mask {
			return false
		}
	}
	return !bytes.Equal(s.mask, other.mask)
}
