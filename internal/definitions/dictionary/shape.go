package dictionary

import (
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Varies is an offset or a width that depends on the packet.
const Varies = -1

// Definitions are compiled, and never change.
type Definitions struct {
	Products []*Parameter // by local id
	Others   []*Parameter // in the primary header, too wide, or of no fixed size
	Shapes   []*Shape     // those that a packet can end at

	roots [packed.MaxAPID + 1][]*Shape // where the decoding of each APID starts
}

// Shape is a container with all that it inherits: one kind of packet.
type Shape struct {
	Name  string
	Slots []Slot
	Cells []Cell
	// Products are the slots that are data products.
	Products []Product
	APIDs    byapid.Set // of the packets that can have it
	Time     *timecode.Codes

	defined  bool       // a packet that ends here has a definition
	refused  bool       // a packet that gets here has none
	when     *criterion // which of its parent's packets get here; nil for all
	children []*Shape   // in the order that they are tried
	program  program
}

// Slot is one parameter's place in a shape.
type Slot struct {
	*Parameter
	Offset, Bits int  // either may be Varies
	Cell         int  // the first of its cells, one for each field of its Source
	Header       bool // it lies within the primary header

	start    position // from which the decoder works out an Offset that varies
	sizeCell int      // holds the operand of its Size, if there is one
}

// fixed reports whether the slot has the same place and size in every packet.
func (s *Slot) fixed() bool { return s.Offset != Varies && s.Bits != Varies }

// position is a bit of a packet. Behind a parameter whose size varies no offset is known until a packet comes,
// so a position counts from the end of the last such slot.
type position struct {
	after    int // that slot, or noSlot to count from the start of the packet
	distance int // in bits
}

const noSlot = -1

var packetStart = position{after: noSlot}

// Product is what publishing a slot needs, kept together for speed.
type Product struct {
	ID, Slot, Cell int
	NumberSize     int // if not 0, the value is that many of the last bytes of the cell's Raw
	PacketTime     bool
}

// Cell is one field of a slot.
type Cell struct {
	Name  string // the parameter's, with the field's after it if there are several
	Field *datatype.Field
	Slot  int
}
