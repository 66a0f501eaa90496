package port

import (
	"errors"
	"fmt"
	"net"
)

// listenUDP binds an address, and joins it if it is a multicast group.
func listenUDP(local, interfaceName string) (*net.UDPConn, error) {
	address, err := net.ResolveUDPAddr("udp", local)
	if err != nil {
		return nil, fmt.Errorf("%w: check the host's name", err)
	}
	if address.IP.IsMulticast() {
		return joinGroup(address, interfaceName)
	}
	if interfaceName != "" {
		return nil, errors.New("?interface is only for listening to a multicast group, such as 239.1.2.3: leave it out")
	}
	conn, err := net.ListenUDP("udp", address)
	if err != nil {
		return nil, fmt.Errorf("%w: stop what uses that address, or choose another with --port", err)
	}
	return conn, nil
}

// joinGroup joins on the named interface, or else on the one that the routing table gives.
func joinGroup(group *net.UDPAddr, interfaceName string) (conn *net.UDPConn, err error) {
	var chosen *net.Interface
	if interfaceName != "" {
		chosen, err = net.InterfaceByName(interfaceName)
		if err != nil {
			return nil, fmt.Errorf("there is no network interface %q: `ip link` lists them", interfaceName)
		}
	}
	conn, err = net.ListenMulticastUDP("udp", chosen, group)
	if err != nil && chosen == nil {
		// A bench's own network often has no route at all. With one interface there is no doubt.
		if only := onlyInterface(); only != nil {
			conn, err = net.ListenMulticastUDP("udp", only, group)
		}
	}
	if err != nil {
		return nil, fmt.Errorf(
			"the group %v cannot be joined (%w): name the network with ?interface=NAME",
			group.IP,
			err,
		)
	}
	keepToOwnGroups(conn)
	return conn, nil
}

// onlyInterface returns the one interface that is up, not counting loopback unless there is no other. It may be nil.
func onlyInterface() *net.Interface {
	all, _ := net.Interfaces()
	var loopback *net.Interface
	var others []*net.Interface
	for i := range all {
		switch {
		case all[i].Flags&net.FlagUp == 0:
		case all[i].Flags&net.FlagLoopback != 0:
			loopback = &all[i]
		default:
			others = append(others, &all[i])
		}
	}
	switch len(others) {
	case 0:
		return loopback
	case 1:
		return others[0]
	}
	return nil
}
