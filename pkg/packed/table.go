package packed

import "math"

const (
	// TableHeaderSize is the length of a packed TableHeader, and so of the smallest table.
	TableHeaderSize = 6
	// RegionReleaseSize is the length of a packed RegionRelease.
	RegionReleaseSize = 13
)

// TableHeader is Parameter_Table_Header.T.
type TableHeader struct {
	CRC     uint16 // of everything in the table that follows it
	Version float32
}

// Decode reads the record from the front of b. Like the store, it takes any version.
func (h *TableHeader) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*h = TableHeader{CRC: c.u16(), Version: math.Float32frombits(c.u32())}
	return c.done()
}

// Append adds the record to b.
func (h TableHeader) Append(b []byte) []byte {
	b = be.AppendUint16(b, h.CRC)
	return be.AppendUint32(b, math.Float32bits(h.Version))
}

// TableCRC returns the CRC that the header of a whole table should hold.
func TableCRC(table []byte) uint16 { return CRC16(table[min(CRC16Size, len(table)):]) }

// MemoryRegion is Memory_Region.T.
type MemoryRegion struct {
	Address uint64
	Length  uint32 // a Natural: at most 2³¹ - 1
}

// Decode reads the record from the front of b.
func (r *MemoryRegion) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	*r = MemoryRegion{Address: c.u64(), Length: c.u32()}
	c.require(r.Length <= math.MaxInt32)
	return c.done()
}

// Append adds the record to b.
func (r MemoryRegion) Append(b []byte) []byte {
	b = be.AppendUint64(b, r.Address)
	return be.AppendUint32(b, r.Length)
}

// ParametersRegion is Parameters_Memory_Region.T.
type ParametersRegion struct {
	Region    MemoryRegion
	Operation TableOperation
}

// Decode reads the record from the front of b.
func (r *ParametersRegion) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(r.Region.Decode(b))
	r.Operation = TableOperation(c.u8())
	c.require(r.Operation <= TableValidate)
	return c.done()
}

// Append adds the record to b.
func (r ParametersRegion) Append(b []byte) []byte {
	return append(r.Region.Append(b), byte(r.Operation))
}

// RegionRelease is Parameters_Memory_Region_Release.T.
type RegionRelease struct {
	Region MemoryRegion
	Status TableStatus
}

// Decode reads the record from the front of b.
func (r *RegionRelease) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(r.Region.Decode(b))
	r.Status = TableStatus(c.u8())
	c.require(r.Status <= TableIndividualParameterModified)
	return c.done()
}

// Append adds the record to b.
func (r RegionRelease) Append(b []byte) []byte { return append(r.Region.Append(b), byte(r.Status)) }

// InvalidRegionCRC is Invalid_Parameters_Memory_Region_Crc.T.
type InvalidRegionCRC struct {
	Region      ParametersRegion
	Header      TableHeader
	ComputedCRC uint16
}

// Decode reads the record from the front of b.
func (r *InvalidRegionCRC) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(r.Region.Decode(c.rest()))
	c.nested(r.Header.Decode(c.rest()))
	r.ComputedCRC = c.u16()
	return c.done()
}

// Append adds the record to b.
func (r InvalidRegionCRC) Append(b []byte) []byte {
	b = r.Region.Append(b)
	b = r.Header.Append(b)
	return be.AppendUint16(b, r.ComputedCRC)
}

// InvalidRegionLength is Invalid_Parameters_Memory_Region_Length.T.
type InvalidRegionLength struct {
	Region         ParametersRegion
	ExpectedLength uint32 // a Natural: at most 2³¹ - 1
}

// Decode reads the record from the front of b.
func (r *InvalidRegionLength) Decode(b []byte) (int, error) {
	c := cursor{input: b}
	c.nested(r.Region.Decode(b))
	r.ExpectedLength = c.u32()
	c.require(r.ExpectedLength <= math.MaxInt32)
	return c.done()
}

// Append adds the record to b.
func (r InvalidRegionLength) Append(b []byte) []byte {
	return be.AppendUint32(r.Region.Append(b), r.ExpectedLength)
}
