// Package socket checks, calls and listens on plain TCP addresses, for ports and
// for gRPC alike. Start with Dial and Listen.
package socket

import (
	"fmt"
	"net"
	"strconv"
	"strings"
)

// CheckAddress returns an error unless address is HOST:PORT.
func CheckAddress(address string) error {
	_, port, err := net.SplitHostPort(address)
	_, badPort := strconv.ParseUint(port, 10, 16)
	if err != nil || badPort != nil || strings.ContainsAny(address, " \t/?") {
		return fmt.Errorf("%q is not an address: write HOST:PORT, such as 127.0.0.1:7001", address)
	}
	return nil
}

// Loopback reports whether only this host can reach HOST:PORT.
func Loopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	return LoopbackHost(host)
}

// LoopbackHost reports whether a host is localhost or a loopback address.
func LoopbackHost(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}

// Local returns how this host calls what listens at an address, which may name every interface.
func Local(address string) string {
	host, port, _ := net.SplitHostPort(address)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return address
}

// Reach is Local for a listener, whose port may have been chosen by the system.
// It keeps the name that was asked for, which is the one that a certificate lists.
func Reach(address string, listener net.Listener) string {
	host, _, _ := net.SplitHostPort(address)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return Local(net.JoinHostPort(host, port))
}
