package packed

// APID is an application process identifier: 11 bits.
type APID uint16

// SequenceCount is a packet's place in its sender's series: 14 bits.
type SequenceCount uint16

const (
	// MaxAPID is the largest APID.
	MaxAPID APID = 2047
	// IdleAPID marks packets that only fill the link.
	IdleAPID = MaxAPID
	// MaxSequenceCount is the count after which 0 comes again.
	MaxSequenceCount SequenceCount = 16383

	// PrimaryHeaderSize is the length of a packed PrimaryHeader.
	PrimaryHeaderSize = 6
	// DefaultDataSize is the length of Adamant's buffer for a space packet's data field.
	DefaultDataSize = 1274
	// MaxDataSize is the longest data field that a primary header can declare.
	MaxDataSize = 65536
	// MaxSpacePacketSize is the length of the longest legal space packet.
	MaxSpacePacketSize = PrimaryHeaderSize + MaxDataSize
)

// Next returns the count that follows c.
func (c SequenceCount) Next() SequenceCount { return (c + 1) & MaxSequenceCount }

// PrimaryHeader is Ccsds_Primary_Header.T. Any six bytes are a valid one.
type PrimaryHeader struct {
	Version         uint8                    // 3 bits
	Type            PacketType               // 1 bit
	SecondaryHeader SecondaryHeaderIndicator // 1 bit
	APID            APID                     // 11 bits
	SequenceFlag    SequenceFlag             // 2 bits
	SequenceCount   SequenceCount            // 14 bits
	PacketLength    uint16                   // one less than the length of the data field
}

// DataSize returns the length of the data field that the header declares.
func (h PrimaryHeader) DataSize() int { return int(h.PacketLength) + 1 }

// Decode reads the record from the front of b.
func (h *PrimaryHeader) Decode(b []byte) (int, error) {
	if len(b) < PrimaryHeaderSize {
		return 0, ErrShort
	}
	*h = PrimaryHeader{
		Version:         b[0] >> 5,
		Type:            TypeOf(b),
		SecondaryHeader: SecondaryHeaderIndicator(b[0] >> 3 & 1),
		APID:            APIDOf(b),
		SequenceFlag:    SequenceFlag(b[2] >> 6),
		SequenceCount:   SequenceCountOf(b),
		PacketLength:    be.Uint16(b[4:]),
	}
	return PrimaryHeaderSize, nil
}

// Append adds the record to b. Each field is cut to its width.
func (h PrimaryHeader) Append(b []byte) []byte {
	b = be.AppendUint16(b, uint16(h.Version)<<13|
		uint16(h.Type&1)<<12|
		uint16(h.SecondaryHeader&1)<<11|
		uint16(h.APID&MaxAPID))
	b = be.AppendUint16(b, uint16(h.SequenceFlag)<<14|
		uint16(h.SequenceCount&MaxSequenceCount))
	return be.AppendUint16(b, h.PacketLength)
}

// TypeOf reads only the type of a packed space packet. Like the other
// shortcuts, it returns 0 if b is shorter than a primary header.
func TypeOf(b []byte) PacketType { return PacketType(headerWord(b, 0) >> 12 & 1) }

// APIDOf reads only the APID of a packed space packet.
func APIDOf(b []byte) APID { return APID(headerWord(b, 0)) & MaxAPID }

// SequenceCountOf reads only the sequence count of a packed space packet.
func SequenceCountOf(b []byte) SequenceCount {
	return SequenceCount(headerWord(b, 2)) & MaxSequenceCount
}

// SizeOf returns the whole length that a packed space packet declares.
func SizeOf(b []byte) int {
	if len(b) < PrimaryHeaderSize {
		return 0
	}
	return PrimaryHeaderSize + 1 + int(be.Uint16(b[4:]))
}

func headerWord(b []byte, at int) uint16 {
	if len(b) < PrimaryHeaderSize {
		return 0
	}
	return uint16(b[at])<<8 | uint16(b[at+1])
}

// SpacePacket is Ccsds_Space_Packet.T, at any size that CCSDS allows.
type SpacePacket struct {
	Header PrimaryHeader
	Data   []byte
}

// Decode reads the record from the front of b. Data aliases b.
func (p *SpacePacket) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(p.Header.Decode(b))
	p.Data = c.take(p.Header.DataSize())
	return c.done()
}

// Append adds the record to b. Data must have 1 to MaxDataSize bytes.
func (p SpacePacket) Append(b []byte) ([]byte, error) {
	if len(p.Data) == 0 || len(p.Data) > MaxDataSize {
		return b, ErrRange
	}
	p.Header.PacketLength = uint16(len(p.Data) - 1)
	return append(p.Header.Append(b), p.Data...), nil
}
