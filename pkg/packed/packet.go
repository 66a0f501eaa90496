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
	*h = PacketHeader{
		Time:          c.time(),
		ID:            PacketID(c.u16()),
		SequenceCount: SequenceCount(c.u16()),
		BufferLength:  c.u16(),
	}
	c.require(h.SequenceCount <= MaxSequenceCount && h.BufferLength <= MaxBufferSize)
	return c.done()
}

// Append adds the record to b.
func (h PacketHeader) Append(b []byte) []byte {
	b = h.Time.Append(b)
	b = be.AppendUint16(b, uint16(h.ID))
	b = be.AppendUint16(b, uint16(h.SequenceCount))
	return be.AppendUint16(b, h.BufferLength)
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
	*p = Packet{Time: h.Time, ID: h.ID, SequenceCount: h.SequenceCount, Buffer: c.take(int(h.BufferLength))}
	return c.done()
}

// Append adds the record to b. Buffer may have up to MaxBufferSize bytes.
func (p Packet) Append(b []byte) ([]byte, error) {
	if len(p.Buffer) > MaxBufferSize || p.SequenceCount > MaxSequenceCount {
		return b, ErrRange
	}
	header := PacketHeader{Time: p.Time, ID: p.ID, SequenceCount: p.SequenceCount, BufferLength: uint16(len(p.Buffer))}
	return append(header.Append(b), p.Buffer...), nil
}

// AppendSpacePacket adds p to b as unsegmented telemetry whose APID is the
// packet's id and whose data is the time, the buffer and a CRC-16. The id may
// not pass MaxAPID.
func (p Packet) AppendSpacePacket(b []byte) ([]byte, error) {
	if APID(p.ID) > MaxAPID || len(p.Buffer) > MaxBufferSize {
		return b, ErrRange
	}
	start := len(b)
	header := PrimaryHeader{
		Type:            Telemetry,
		SecondaryHeader: SecondaryHeaderPresent,
		APID:            APID(p.ID),
		SequenceFlag:    Unsegmented,
		SequenceCount:   p.SequenceCount,
		PacketLength:    uint16(SysTimeSize + len(p.Buffer) + CRC16Size - 1),
	}
	b = header.Append(b)
	b = p.Time.Append(b)
	b = append(b, p.Buffer...)
	return be.AppendUint16(b, CRC16(b[start:])), nil
}
