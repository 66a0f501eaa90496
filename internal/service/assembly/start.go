package assembly

import (
	"cmp"
	"fmt"
	"net"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
)

// Start runs every service, through the same listeners and wires as separate processes use.
func (a *Assembly) Start(process host.Process) (hosts []*host.Host, err error) {
	var listeners []net.Listener
	defer func() {
		if err != nil {
			host.Stop(hosts...)
			for _, listener := range listeners {
				_ = listener.Close()
			}
		}
	}()
	addresses := map[*Service]string{}
	for _, s := range a.Services {
		listener, err := socket.Listen(s.Listen, "--set "+s.Name+".listen=HOST:PORT")
		if err != nil {
			return nil, err
		}
		listeners, addresses[s] = append(listeners, listener), socket.Reach(s.Listen, listener)
	}
	for i, s := range a.Services {
		for j := range s.Connect {
			peer := &s.Connect[j].Peer
			*peer = cmp.Or(addresses[s.peers[j]], a.external[*peer], *peer)
		}
		h, err := host.Start(s.Spec, listeners[i], process)
		if err != nil {
			return hosts, fmt.Errorf("%s: %w", s.Name, err)
		}
		hosts = append(hosts, h)
	}
	return hosts, nil
}
