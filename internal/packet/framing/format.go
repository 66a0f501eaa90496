// Package framing puts space packets on a byte stream and finds them again, for live ports and recordings alike.
//
// Start with Framings, which lists one small type for each way of dividing packets. Deframer is given a
// live stream's bytes and the time, and has no I/O. Scanner reads a recording: through a Deframer
// if there is a checksum or a delimiter to go by, and otherwise by looking further ahead than a link can.
package framing

import (
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Framing is one way of dividing packets.
type Framing interface {
	// Name is what --framing calls it.
	Name() string
	// Delimited reports whether a byte that no packet's frame can hold ends each frame.
	Delimited() bool

	appendFrame(b, packet, sync []byte) []byte
	newFinder(*Deframer) finder
}

// Framings lists them all. A new one needs only its type and a line here.
var Framings = []Framing{
	Sync{},
	Length{},
	SLIP{},
	COBS{},
	KISS{},
}

const (
	// DefaultSync is Adamant's sync pattern.
	DefaultSync = "\xFE\xD4\xAF\xEE"
	// MinSyncSize is the length of the shortest sync pattern.
	MinSyncSize = 2
	// MaxSyncSize is the length of the longest.
	MaxSyncSize = 8
	// MaxPrefix bounds the bytes that may stand before each packet.
	MaxPrefix = 4096
)

// Format is how packets lie on a stream.
type Format struct {
	Framing    Framing // only a Scanner takes nil, and then detects it
	Sync       []byte  // the pattern of Sync framing
	Prefix     int     // bytes to pass over before each packet that is read, or before its sync pattern
	MaxData    int     // the longest data field that is taken
	AnyVersion bool    // a bare header may have any version bits, and not only 0 or 1
	Checks
}

// Adamant returns the format of Adamant's serial interface, with no checksum.
func Adamant(maxData int) Format {
	return Format{Framing: Sync{}, Sync: []byte(DefaultSync), MaxData: maxData}
}

// Append adds a packet's frame to b.
func (f *Format) Append(b, packet []byte) []byte { return f.Framing.appendFrame(b, packet, f.Sync) }

func (f *Format) oversize(packetSize int) bool { return packetSize-headerSize > f.MaxData }

func (f *Format) takesVersion(header []byte) bool { return f.AnyVersion || versionOf(header) <= 1 }

// Checks says which checksum each packet must have.
type Checks struct {
	Telemetry, Telecommand checksum.Checksum
	Unchecked              *byapid.Set // APIDs that carry none; it may be nil
}

// AdamantChecks is what --check-crc means.
var AdamantChecks = Checks{Telemetry: checksum.CCITT, Telecommand: checksum.XOR8}

// Any reports whether some packets are checked.
func (c *Checks) Any() bool { return c.Telemetry != checksum.None || c.Telecommand != checksum.None }

// Of returns the checksum of the packet that a header begins.
func (c *Checks) Of(header []byte) checksum.Checksum {
	switch {
	case c.Unchecked != nil && c.Unchecked.Has(packed.APIDOf(header)):
		return checksum.None
	case packed.TypeOf(header) == packed.Telecommand:
		return c.Telecommand
	}
	return c.Telemetry
}

// Holds reports whether a whole packet has the checksum that it must.
func (c *Checks) Holds(packet []byte) bool { return c.Of(packet).Holds(packet) }
