package packed

// PacketID names a Packet within an assembly. It becomes the APID on the ground link.
type PacketID uint16

const (
	// PacketHeaderSize is the length of a packed PacketHeader.
	PacketHeaderSize = 14
	// MaxBufferSize is the length of a Packet's buffer.
	MaxBufferSize = 1246
)

// PacketHeader is Packet_Header.T.
type PacketHeader struct {
	Time          SysTime
	ID            PacketID
	SequenceCount SequenceCount
	BufferLength  uint16
}

// Decode reads the record from the front of b.
func (h *PacketHeader) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*h = PacketHeader{c.time(), PacketID(c.u16()), SequenceCount(c.u16()), c.u16()}
	c.require(h.SequenceCount <= MaxSequenceCount && h.BufferLength <= MaxBufferSize)
	return c.done()
}

// Append adds the record to b.
func (h PacketHeader) Append(b []byte) []byte {
	b = be.AppendUint16(h.Time.Append(b), uint16(h.ID))
	return be.AppendUint16(be.AppendUint16(b, uint16(h.SequenceCount)), h.BufferLength)
}

// Packet is Packet.T: Adamant's own packet, before it is framed for CCSDS.
type Packet struct {
	Time          SysTime
	ID            PacketID
	SequenceCount SequenceCount
	Buffer        []byte
}

// Decode reads the record from the front of b. Buffer aliases b.
func (p *Packet) Decode(b []byte) (int, error) {
	var h PacketHeader
	c := cursor{input: b}
	c.nested(h.Decode(b))
	*p = Packet{h.Time, h.ID, h.SequenceCount, c.take(int(h.BufferLength))}
	return c.done()
}

// Append adds the record to b. Buffer may have up to MaxBufferSize bytes.
func (p Packet) Append(b []byte) ([]byte, error) {
	if len(p.Buffer) > MaxBufferSize || p.SequenceCount > MaxSequenceCount {
		return b, ErrRange
	}
	return append(PacketHeader{p.Time, p.ID, p.SequenceCount, uint16(len(p.Buffer))}.Append(b), p.Buffer...), nil
}

// AppendSpacePacket adds p to b as unsegmented telemetry whose APID is the
// packet's id and whose data is the time, the buffer and a CRC-16. The id may
// not pass MaxAPID.
func (p Packet) AppendSpacePacket(b []byte) ([]byte, error) {
	if APID(p.ID) > MaxAPID || len(p.Buffer) > MaxBufferSize {
		return b, ErrRange
	}
	start := len(b)
	length := uint16(SysTimeSize + len(p.Buffer) + CRC16Size - 1)
	b = PrimaryHeader{0, Telemetry, SecondaryHeaderPresent, APID(p.ID), Unsegmented, p.SequenceCount, length}.Append(b)
	b = append(p.Time.Append(b), p.Buffer...)
	return be.AppendUint16(b, CRC16(b[start:])), nil
}
