package telecommand

import (
	"cmp"
	"slices"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Review gives a finished packet the hazards of the command that it is, so that hex is no way round them.
//
// The name is "" if the packet is not exactly one command. It then has the hazards of any that it starts as,
// because a board may run a command without checking its size.
func (s *Set) Review(packet []byte, sum checksum.Checksum) (name string, found Encoded) {
	found.Packet = packet
	command, values, err := s.DecodeWith(packet, sum)
	if err != nil && sum != checksum.None {
		command, values, err = s.Decode(packet)
	}
	if err != nil {
		for _, c := range slices.Concat(s.byAPID[packed.APIDOf(packet)], s.anyAPID) {
			if c.signature.matches(packet) {
				resembles := "it starts as " + c.Name + " does, and "
				found.Hazard = cmp.Or(found.Hazard, prefixed(resembles, c.worstHazard()))
				found.Forbidden = cmp.Or(found.Forbidden, prefixed(resembles, c.Forbidden))
			}
		}
		return "", found
	}

	found.Values = values
	found.Forbidden = command.Forbidden
	if again, err := command.Encode(command.asGiven(values), Options{}); err == nil {
		found.Hazard = again.Hazard
	} else {
		found.Hazard = command.worstHazard()
	}
	return command.Name, found
}

// asGiven returns the arguments with which a person would have asked for some decoded values.
func (c *Command) asGiven(values []Value) (given []Given) {
	for _, value := range values {
		isFilled := func(a Argument) bool { return a.Name == value.Name && a.Filled }
		if !value.Framing && !slices.ContainsFunc(c.Arguments, isFilled) {
			given = append(given, Given{Name: value.Name, Text: value.Text})
		}
	}
	return given
}

// worstHazard returns why the command may need confirmation when its values are not known, or "".
func (c *Command) worstHazard() string {
	if c.Hazard != "" {
		return c.Hazard
	}
	for i := range c.slots {
		if s := &c.slots[i]; s.Type.hasHazardousLabel() {
			return "some values of " + s.Name + " are hazardous, which cannot be ruled out here"
		}
	}
	return ""
}

func (t *Type) hasHazardousLabel() bool {
	if t.isArray() {
		return t.Element.hasHazardousLabel()
	}
	return slices.ContainsFunc(t.Labels, func(label Label) bool { return label.Hazard != "" }) ||
		slices.ContainsFunc(t.Members, func(member *Parameter) bool { return member.Type.hasHazardousLabel() })
}

// prefixed leaves an empty text empty.
func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}
