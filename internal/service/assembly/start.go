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
		listeners = append(listeners, listener)
		addresses[s] = socket.Reach(s.Listen, listener)
	}
	for i, s := range a.Services {
		for j, target := range s.Connect {
			// The peer is one of these services, or an external name, or an address already.
			s.Connect[j].Peer = cmp.Or(addresses[s.peers[j]], a.external[target.Peer], target.Peer)
		}
		h, err := host.Start(s.Spec, listeners[i], process)
		if err != nil {
			return hosts, fmt.Errorf("%s: %w", s.Name, err)
		}
		hosts = append(hosts, h)
	}
	return hosts, nil
}
