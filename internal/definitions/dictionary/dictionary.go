// Package dictionary is the one form that every definitions format loads into, and
// the decoder that runs it over packets, live and offline alike. It has no I/O.
//
// Start reading in dictionary.go, at what a Reader makes: Parameters, placed in Containers that Conditions choose
// between. Compile turns those into the Shapes of shape.go, with which a Decoder turns a packet into Rows.
package dictionary

import (
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	// HeaderBits is the width of a primary header.
	HeaderBits = 8 * packed.PrimaryHeaderSize
	// PacketBits is the width of the longest packet.
	PacketBits = 8 * packed.MaxSpacePacketSize
)

// Parameter is a named value, or record of values, that packets hold.
type Parameter struct {
	Name        string
	Description string
	Place       textfile.Place

	// Source is how it lies in a packet.
	Source *datatype.Type
	// Verbatim says that its data product is those bytes as they are. Otherwise Source
	// has one field, and the product holds each raw value right-aligned in whole bytes.
	Verbatim bool
	// Size, if set, replaces the width of Source's one field, or its count if it is an array.
	Size *Size

	PacketTime bool   // its product is stamped with the packet's time
	Default    []byte // published at start, if not nil

	// Compile sets these.
	Product *datatype.Type // nil if it is not a data product
	ID      int            // its product's local id
	APIDs   byapid.Set     // of the packets that are known to hold it

	classified bool   // it is among the Products or the Others
	reason     string // why it is not a product
}

// Operand is the value of a parameter that lies earlier in the packet.
type Operand struct {
	Parameter  *Parameter
	Calibrated bool
}

// Size is Slope times an operand, plus Intercept. With no operand, the field is
// a Text whose own terminator or size tag says where it ends.
type Size struct {
	Operand
	Slope, Intercept float64
}

// Anchor is what an entry's offset is counted from.
type Anchor uint8

// The anchors.
const (
	AfterPrevious Anchor = iota
	FromPacketStart
	FromContainerStart // differs from FromPacketStart only in a container that another includes
)

// Entry places a parameter, or all the entries of another container.
type Entry struct {
	Parameter *Parameter
	Include   *Container
	Anchor    Anchor
	Offset    int // in bits
	Place     textfile.Place
}

// Container is a list of entries, which those of its first matching child continue.
type Container struct {
	Name     string
	Place    textfile.Place
	Entries  []Entry
	When     *Condition // nil always matches
	Children []*Container
	Abstract bool // a packet that gets no further than this has no definition
	Refused  bool // it needs what is not supported, so a packet that reaches it has no definition
}

// Root is where the decoding of a packet starts.
type Root struct {
	Container *Container
	APIDs     *byapid.Set     // nil for all
	Time      *timecode.Codes // nil if the packets' time is not known
}

// Order is how one value stands to another.
type Order uint8

// The orders, which combine: Less|Equal is "at most".
const (
	Less Order = 1 << iota
	Equal
	Greater
)

// Condition is one comparison, or all or any of some other conditions.
type Condition struct {
	All, Any []*Condition

	Left   Operand
	Accept Order
	Right  *Operand // nil if the comparison is with Value
	Value  string
	Place  textfile.Place
}
