package commander

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// commander is the core. It turns a request into a telecommand, and decides whether that may go.
type commander struct {
	out      *component.Outputs
	commands *telecommand.Set
	checksum checksum.Checksum
	counts   [packed.MaxAPID + 1]packed.SequenceCount // the next for each APID

	sent, refused uint64
}

// request is a command by name, or else a whole packet.
type request struct {
	name      string
	arguments []telecommand.Given
	packet    []byte
	confirmed bool
}

// built is a request's telecommand. Its name is "" for a packet that no definition matches.
type built struct {
	name string
	telecommand.Encoded
}

// subject is what a message calls it.
func (b *built) subject() string { return cmp.Or(b.name, "the packet") }

// errNeedsConfirm is wrapped by the refusal of a hazardous command.
var errNeedsConfirm = errors.New(`if you mean it, give --confirm, or "confirm": true`)

// encode changes nothing, so it needs no turn unless count reads the core's counts.
func (c *commander) encode(r request, count func(packed.APID) packed.SequenceCount) (built, error) {
	if r.packet != nil {
		return c.recognize(r.packet)
	}
	command, err := c.commands.Find(r.name)
	if err != nil {
		return built{}, err
	}
	encoded, err := command.Encode(r.arguments, telecommand.Options{Checksum: c.checksum, Count: count})
	if err != nil {
		return built{}, err
	}
	return built{command.Name, encoded}, nil
}

// recognize names a whole packet, and gives it the hazards of its command.
func (c *commander) recognize(packet []byte) (built, error) {
	if packed.TypeOf(packet) != packed.Telecommand {
		return built{}, errors.New("the packet's type bit says telemetry: a commander sends only telecommands")
	}
	name, encoded := c.commands.Review(packet, c.checksum)
	return built{name, encoded}, nil
}

// send emits a request's telecommand, unless it returns an error. Only one that is built and emitted takes a count.
func (c *commander) send(r request) (built, error) {
	b, err := c.encode(r, func(apid packed.APID) packed.SequenceCount { return c.counts[apid] })
	switch {
	case err != nil:
	case b.Forbidden != "":
		err = fmt.Errorf("%s may not be sent: %s", b.subject(), b.Forbidden)
	case b.Hazard != "" && !r.confirmed:
		err = fmt.Errorf("%s needs confirming: %s; %w", b.subject(), b.Hazard, errNeedsConfirm)
	}
	if err != nil {
		c.refused++
		return b, err
	}
	if r.packet == nil {
		apid := packed.APIDOf(b.Packet)
		c.counts[apid] = c.counts[apid].Next()
	}
	c.sent++
	c.out.Add(component.SpacePacket, b.Packet)
	return b, nil
}
