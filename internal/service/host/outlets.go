package host

import (
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
)

// outlet is a wire, or the router in front of the command wires.
type outlet interface {
	Offer(records []byte, deadline time.Time, source wire.Source)
}

func (h *Host) makeWires() error {
	config := wire.Config{
		Sender:   h.spec.Name,
		Bytes:    h.spec.wireBytes,
		Deadline: h.spec.deadline,
		Log:      h.Log,
		Ended:    h.Report,
		Twins:    &h.twins,
	}
	h.Warns(h.twins.Warnings)
	if err := h.spec.checkWires(); err != nil {
		return err // In an assembly, a name and an address may have turned out to be one peer.
	}
	var commandWires []*wire.Wire
	for _, target := range h.spec.Connect {
		if err := socket.CheckAddress(target.Peer); err != nil {
			return err
		}
		dial, err := h.spec.Access.DialOptions(target.Peer)
		if err != nil {
			return err
		}
		config.Dial = dial
		w := wire.New(target, config)
		h.wires = append(h.wires, w)
		if target.Connector == component.Command {
			commandWires = append(commandWires, w)
		} else {
			h.outlets[target.Connector] = append(h.outlets[target.Connector], w)
		}
		h.Drains(w.Idle)
	}
	if commandWires != nil {
		h.makeRouter(commandWires, config)
	}
	return nil
}

func (h *Host) makeRouter(commandWires []*wire.Wire, config wire.Config) {
	h.router = wire.NewRouter(commandWires, config)
	h.outlets[component.Command] = []outlet{h.router}
	h.decoder.PeerCommand = h.router.CommandName
	h.Drains(h.router.Idle)
	h.Counter("unrouted_commands", "Commands that reached no wire.", func() uint64 {
		unrouted, _ := h.router.Status()
		return unrouted
	})
}
