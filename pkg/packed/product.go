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
	*h = DataProductHeader{Time: c.time(), ID: ProductID(c.u16()), BufferLength: c.u8()}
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
	*p = DataProduct{Time: h.Time, ID: h.ID, Buffer: c.take(int(h.BufferLength))}
	return c.done()
}

// Append adds the record to b. Buffer may have up to MaxProductSize bytes.
func (p DataProduct) Append(b []byte) ([]byte, error) {
	if len(p.Buffer) > MaxProductSize {
		return b, ErrRange
	}
	header := DataProductHeader{Time: p.Time, ID: p.ID, BufferLength: uint8(len(p.Buffer))}
	return append(header.Append(b), p.Buffer...), nil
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
	*r = InvalidProductData{ID: ProductID(c.u16()), ErrantFieldNumber: c.u32(), ErrantField: c.u64()}
	return c.done()
}

// Append adds the record to b.
func (r InvalidProductData) Append(b []byte) []byte {
	b = be.AppendUint16(b, uint16(r.ID))
	b = be.AppendUint32(b, r.ErrantFieldNumber)
	return be.AppendUint64(b, r.ErrantField)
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
	*r = InvalidProductLength{ID: ProductID(c.u16()), APID: APID(c.u16()), Length: c.u16()}
	c.require(r.APID <= MaxAPID)
	return c.done()
}

// Append adds the record to b.
func (r InvalidProductLength) Append(b []byte) []byte {
	b = be.AppendUint16(b, uint16(r.ID))
	b = be.AppendUint16(b, uint16(r.APID))
	return be.AppendUint16(b, r.Length)
}
