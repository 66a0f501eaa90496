package telecommand

import (
	"encoding/hex"
	"math/big"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

const (
	headerBits = 8 * packed.PrimaryHeaderSize
	// MaxBits bounds a command: it is the size of the largest space packet.
	MaxBits = headerBits + 8*packed.MaxDataSize
	// MaxEntries bounds the entries of a command, and its parameters.
	MaxEntries = 8192
)

// Definition is a command as a reader gives it, with all that it inherits written out.
type Definition struct {
	Name        string
	Scope       string // what comes before Name in the full one: "/System/" or "TARGET/"
	Description string
	Place       textfile.Place

	Parameters []*Parameter // in the order that they are listed to the user
	Entries    []Entry      // the whole packet, from the primary header on
	// GivenLast decides between entries that overlap. If it is set, what is given is written after all else, in the
	// order given. Otherwise a later entry is written over an earlier one.
	GivenLast bool

	Hazard    string // why sending it needs confirmation
	Forbidden string // why it must not be sent
	Disabled  bool   // it is not even encoded

	Abstract bool     // only its name is known, so that asking for it gets an answer
	Fault    *Finding // why it could not be read; only its name is known then, too
	Remarks  []Finding
}

// FullName returns the name with its scope.
func (d *Definition) FullName() string { return d.Scope + d.Name }

// Finding is something to tell the user about a command.
type Finding struct {
	// Cause is worded alike wherever it is found, so that findings can be grouped. It has none of the user's names.
	Cause   string
	Detail  string // the names and the fix, or ""
	Place   textfile.Place
	Command string // NewSet fills it in, and Place too if that is not set
}

// Error returns the cause and the detail.
func (f *Finding) Error() string {
	if f.Detail == "" {
		return f.Cause
	}
	return f.Cause + ": " + f.Detail
}

// Role says where a parameter's value comes from.
type Role uint8

// The roles.
const (
	Free        Role = iota // it is given, or else has its default
	Identifying             // its default tells the command from others, though another value can be given
	Assigned                // it has its default and cannot be given; with none, it must be one that is filled in
	Derived                 // it is the size of a sibling, whatever is given for it
)

// Parameter is an argument, a fixed value, or a member of a record.
type Parameter struct {
	Name, Description string
	Type              *Type
	Role              Role
	Default           *string // as it would be typed; nil if there is none
	TrustDefault      bool    // the default need not be in range, nor have a label
	// Unknown may say why an Assigned parameter has no default. It is the command's fault, unless that is filled in.
	Unknown *Finding
}

// Constant returns a parameter that is always the last bits of value.
func Constant(name string, value []byte, bits int) *Parameter {
	number := new(big.Int).SetBytes(value)
	number.Mod(number, new(big.Int).Lsh(big.NewInt(1), uint(bits)))
	t := &Type{Field: datatype.Field{Bits: bits}}
	text := number.String()
	if bits > 64 {
		t.Kind = datatype.Bytes
		text = hex.EncodeToString(number.FillBytes(make([]byte, (bits+7)/8)))
	}
	return &Parameter{Name: name, Type: t, Role: Assigned, Default: &text}
}

// Anchor is what an entry's offset is counted from.
type Anchor uint8

// The anchors.
const (
	AfterPrevious Anchor = iota // the end of the latest entry that is not placed FromEnd
	FromStart
	FromEnd // the offset is negative, and the packet grows by as much as the furthest such entry needs
)

// Entry places a parameter. One with no parameter only moves the position, and makes the packet reach that far.
// Bits that no entry covers are zero.
type Entry struct {
	Parameter *Parameter
	Anchor    Anchor
	Offset    int // in bits
}
