package export

import (
	"encoding/binary"
	"iter"
)

// packetList is packets end to end, each behind its length. A joined whole may be longer than its header can say.
type packetList []byte

const lengthBytes = 4

func (l packetList) add(packet []byte) packetList {
	l = binary.LittleEndian.AppendUint32(l, uint32(len(packet)))
	return append(l, packet...)
}

func (l packetList) all() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := l; len(rest) > 0; {
			end := lengthBytes + int(binary.LittleEndian.Uint32(rest))
			if !yield(rest[lengthBytes:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}
