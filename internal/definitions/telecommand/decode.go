package telecommand

import (
	"errors"
	"fmt"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// The ways in which decoding fails.
var (
	ErrUnknown   = errors.New("it matches no command")
	ErrMisfit    = errors.New("it starts as a command does, but its size or contents are not that command's")
	ErrAmbiguous = errors.New("it matches more than one command")
)

var knownChecksums = checksum.For(packed.Telecommand)

// match is a command that a packet may be.
type match struct {
	command *Command
	data    []datum
}

// Decode is DecodeWith for a packet whose checksum is not known.
func (s *Set) Decode(packet []byte) (*Command, []Value, error) {
	return s.DecodeWith(packet, checksum.None)
}

// DecodeWith returns the command that a packet is, with its arguments, and judges no value. If the checksum is None,
// bytes after the last argument must be a CRC that holds, and an argument that takes the rest takes any CRC too.
//
// A command that fixes more of the packet wins over one that it specialises. Any other tie is ErrAmbiguous.
func (s *Set) DecodeWith(packet []byte, sum checksum.Checksum) (*Command, []Value, error) {
	if len(packet) <= packed.PrimaryHeaderSize {
		return nil, nil, ErrUnknown
	}
	var matches []match
	var misfit *Command
	for _, candidates := range [][]*Command{s.byAPID[packed.APIDOf(packet)], s.anyAPID} {
		for _, c := range candidates {
			if !c.signature.matches(packet) {
				continue
			}
			if data, ok := c.readWhole(packet, sum); ok {
				matches = append(matches, match{c, data})
			} else {
				misfit = c
			}
		}
	}
	matches = narrowest(matches)
	switch {
	case len(matches) == 1:
		return matches[0].command, matches[0].values(), nil
	case len(matches) > 1:
		var names []string
		for _, m := range matches {
			names = append(names, m.command.Name)
		}
		return nil, nil, fmt.Errorf("%w: %s", ErrAmbiguous, listSome(names))
	case misfit != nil:
		return nil, nil, fmt.Errorf("%w: %s", ErrMisfit, misfit.Name)
	}
	return nil, nil, ErrUnknown
}

// readWhole is read for a packet that must hold nothing else but a checksum.
func (c *Command) readWhole(packet []byte, sum checksum.Checksum) ([]datum, bool) {
	body := packet[:max(len(packet)-c.appended(sum), 0)]
	data, size, ok := c.read(body)
	if !ok || size == len(body) {
		return data, ok
	}
	return data, sum == checksum.None && slices.ContainsFunc(knownChecksums, func(known checksum.Checksum) bool {
		return known.Size() == len(packet)-size && known.Holds(packet)
	})
}

func narrowest(matches []match) (kept []match) {
	if len(matches) < 2 {
		return matches
	}
	for _, m := range matches {
		narrower := func(other match) bool { return other.command.signature.narrows(&m.command.signature) }
		if !slices.ContainsFunc(matches, narrower) {
			kept = append(kept, m)
		}
	}
	return kept
}

func (m *match) values() []Value {
	values := make([]Value, 0, len(m.command.Arguments))
	for i := range m.command.slots {
		s, d := &m.command.slots[i], &m.data[i]
		if s.Role == Assigned || !d.present {
			continue
		}
		value := Value{Name: s.Name, Framing: s.framing()}
		value.Text = s.Type.show(d, typedValue, &value.OnlyRaw)
		value.JSON = s.Type.show(d, typedValue|asJSON, nil)
		value.RawJSON = value.JSON
		if s.Type.converts() {
			value.RawJSON = s.Type.show(d, rawValue|asJSON, nil)
		}
		if value.RawJSON != value.JSON {
			value.Raw = s.Type.show(d, rawValue, nil)
		}
		values = append(values, value)
	}
	return values
}

// listSome joins names, and counts those past the first few.
func listSome(names []string) string {
	const shown = 24
	return phrase.Some(names, shown)
}
