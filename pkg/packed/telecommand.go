package packed

const (
	// CommandSecondaryHeaderSize is the length of a packed CommandSecondaryHeader.
	CommandSecondaryHeaderSize = 2
	// MaxPadding is the most pad bytes that a function code can count.
	MaxPadding = 127
	// MinTelecommandData is the data that a LASP telecommand needs: its secondary header and a command id.
	MinTelecommandData = CommandSecondaryHeaderSize + 2
)

// CommandSecondaryHeader is Ccsds_Command_Secondary_Header.T.
type CommandSecondaryHeader struct {
	Reserved     uint8 // 1 bit
	FunctionCode uint8 // 7 bits: how many pad bytes end the packet
	Checksum     uint8 // makes the XOR-8 of the whole packet 0
}

// Decode reads the record from the front of b.
func (h *CommandSecondaryHeader) Decode(b []byte) (int, error) {
	if len(b) < CommandSecondaryHeaderSize {
		return 0, ErrShort
	}
	*h = CommandSecondaryHeader{Reserved: b[0] >> 7, FunctionCode: b[0] & MaxPadding, Checksum: b[1]}
	return CommandSecondaryHeaderSize, nil
}

// Append adds the record to b.
func (h CommandSecondaryHeader) Append(b []byte) []byte {
	return append(b, h.Reserved<<7|h.FunctionCode&MaxPadding, h.Checksum)
}

// TelecommandHeader is Ccsds_Command_Header.T.
type TelecommandHeader struct {
	Primary   PrimaryHeader
	Secondary CommandSecondaryHeader
}

// Decode reads the record from the front of b.
func (h *TelecommandHeader) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(h.Primary.Decode(c.rest()))
	c.nested(h.Secondary.Decode(c.rest()))
	return c.done()
}

// Append adds the record to b.
func (h TelecommandHeader) Append(b []byte) []byte { return h.Secondary.Append(h.Primary.Append(b)) }

// TelecommandPacket is a command as the ground sends it: a LASP telecommand.
type TelecommandPacket struct {
	APID          APID
	SequenceCount SequenceCount
	ID            CommandID
	Args          []byte
	Padding       uint8 // zero bytes after the arguments
}

// Append adds the whole space packet to b, with its length and checksum filled in.
func (t TelecommandPacket) Append(b []byte) ([]byte, error) {
	size := MinTelecommandData + len(t.Args) + int(t.Padding)
	if t.APID > MaxAPID || t.SequenceCount > MaxSequenceCount || t.Padding > MaxPadding || size > MaxDataSize {
		return b, ErrRange
	}
	start := len(b)
	header := TelecommandHeader{
		Primary: PrimaryHeader{
			Type:            Telecommand,
			SecondaryHeader: SecondaryHeaderPresent,
			APID:            t.APID,
			SequenceFlag:    Unsegmented,
			SequenceCount:   t.SequenceCount,
			PacketLength:    uint16(size - 1),
		},
		Secondary: CommandSecondaryHeader{FunctionCode: t.Padding},
	}
	b = header.Append(b)
	checksumAt := len(b) - 1
	b = be.AppendUint16(b, uint16(t.ID))
	b = append(b, t.Args...)
	b = append(b, make([]byte, t.Padding)...)
	b[checksumAt] = XOR8(b[start:])
	return b, nil
}

// InvalidPacketLength is Invalid_Packet_Length.T.
type InvalidPacketLength struct {
	Header      PrimaryHeader
	Length      int32
	LengthBound int32
}

// Decode reads the record from the front of b.
func (r *InvalidPacketLength) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(r.Header.Decode(b))
	r.Length = int32(c.u32())
	r.LengthBound = int32(c.u32())
	return c.done()
}

// Append adds the record to b.
func (r InvalidPacketLength) Append(b []byte) []byte {
	b = r.Header.Append(b)
	b = be.AppendUint32(b, uint32(r.Length))
	return be.AppendUint32(b, uint32(r.LengthBound))
}

// InvalidPacketXOR8Info is Invalid_Packet_Xor8_Info.T.
type InvalidPacketXOR8Info struct {
	Header           TelecommandHeader
	ComputedChecksum uint8
	ExpectedChecksum uint8
}

// Decode reads the record from the front of b.
func (r *InvalidPacketXOR8Info) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(r.Header.Decode(b))
	r.ComputedChecksum = c.u8()
	r.ExpectedChecksum = c.u8()
	return c.done()
}

// Append adds the record to b.
func (r InvalidPacketXOR8Info) Append(b []byte) []byte {
	return append(r.Header.Append(b), r.ComputedChecksum, r.ExpectedChecksum)
}
