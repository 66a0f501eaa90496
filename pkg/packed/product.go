package packed

// ProductID names a data product within an assembly.
type ProductID uint16

const (
	// DataProductHeaderSize is the length of a packed DataProductHeader.
	DataProductHeaderSize = 11
	// MaxProductSize is the length of a data product's buffer.
	MaxProductSize = 32
)

// DataProductHeader is Data_Product_Header.T.
type DataProductHeader struct {
	Time         SysTime
	ID           ProductID
	BufferLength uint8
}

// Decode reads the record from the front of b.
func (h *DataProductHeader) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*h = DataProductHeader{c.time(), ProductID(c.u16()), c.u8()}
	c.require(h.BufferLength <= MaxProductSize)
	return c.done()
}

// Append adds the record to b.
func (h DataProductHeader) Append(b []byte) []byte {
	return append(h.Time.Append(b), byte(h.ID>>8), byte(h.ID), h.BufferLength)
}

// DataProduct is Data_Product.T.
type DataProduct struct {
	Time   SysTime
	ID     ProductID
	Buffer []byte
}

// Decode reads the record from the front of b. Buffer aliases b.
func (p *DataProduct) Decode(b []byte) (int, error) {
	var h DataProductHeader
	c := cursor{input: b}
	c.nested(h.Decode(b))
	*p = DataProduct{h.Time, h.ID, c.take(int(h.BufferLength))}
	return c.done()
}

// Append adds the record to b. Buffer may have up to MaxProductSize bytes.
func (p DataProduct) Append(b []byte) ([]byte, error) {
	if len(p.Buffer) > MaxProductSize {
		return b, ErrRange
	}
	return append(DataProductHeader{p.Time, p.ID, uint8(len(p.Buffer))}.Append(b), p.Buffer...), nil
}

// InvalidProductData is Invalid_Product_Data.T.
type InvalidProductData struct {
	ID                ProductID
	ErrantFieldNumber uint32 // counted from 1
	ErrantField       uint64 // the product's last 8 bytes, right-aligned
}

// Decode reads the record from the front of b.
func (r *InvalidProductData) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*r = InvalidProductData{ProductID(c.u16()), c.u32(), c.u64()}
	return c.done()
}

// Append adds the record to b.
func (r InvalidProductData) Append(b []byte) []byte {
	return be.AppendUint64(be.AppendUint32(be.AppendUint16(b, uint16(r.ID)), r.ErrantFieldNumber), r.ErrantField)
}

// InvalidProductLength is Invalid_Product_Length.T.
type InvalidProductLength struct {
	ID     ProductID
	APID   APID
	Length uint16 // the packet's raw length field
}

// Decode reads the record from the front of b.
func (r *InvalidProductLength) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*r = InvalidProductLength{ProductID(c.u16()), APID(c.u16()), c.u16()}
	c.require(r.APID <= MaxAPID)
	return c.done()
}

// Append adds the record to b.
func (r InvalidProductLength) Append(b []byte) []byte {
	return be.AppendUint16(be.AppendUint16(be.AppendUint16(b, uint16(r.ID)), uint16(r.APID)), r.Length)
}
