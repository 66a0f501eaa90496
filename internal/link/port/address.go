package port

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

// Address is what --port says.
type Address struct {
	Text      string
	Kind      Kind
	Path      string // of a device
	Local     string // HOST:PORT to bind, if any
	Peer      string // HOST:PORT to call or send to, if any
	Interface string // on which to join a multicast group, if one was named
}

const forms = "a device path, stdio, tcp://HOST:PORT, tcp-listen://HOST:PORT, udp://HOST:PORT or udp-listen://HOST:PORT"

var schemes = []string{"tcp", "tcp-listen", "udp", "udp-listen"}

// Parse reads a port's address.
func Parse(text string) (Address, error) {
	scheme, rest, isURL := strings.Cut(text, "://")
	switch {
	case text == "":
		return Address{}, errors.New("a port is needed: give --port with " + forms)
	case strings.EqualFold(text, "stdio"):
		return Address{Text: text, Kind: Stdio}, nil
	case !isURL && socket.CheckAddress(text) == nil:
		return Address{}, fmt.Errorf("%q does not say what kind of port it is: "+
			"write tcp://%[1]s to call it, or tcp-listen://%[1]s to listen", text)
	case !isURL:
		return Address{Text: text, Path: text}, nil
	case !slices.Contains(schemes, strings.ToLower(scheme)):
		return Address{}, fmt.Errorf("there is no port kind %q: %s", scheme, phrase.Suggest(scheme, schemes))
	}

	hostPort, query, hasQuery := strings.Cut(rest, "?")
	a := Address{Text: text}
	scheme = strings.ToLower(scheme)
	a.setScheme(scheme, hostPort)
	err := socket.CheckAddress(hostPort)
	if hasQuery {
		for option := range strings.SplitSeq(query, "&") {
			err = errors.Join(err, a.setOption(scheme, option))
		}
	}
	return a, err
}

func (a *Address) setScheme(scheme, hostPort string) {
	switch scheme {
	case "tcp":
		a.Kind, a.Peer = TCP, hostPort
	case "tcp-listen":
		a.Kind, a.Local = TCPListen, hostPort
	case "udp":
		a.Kind, a.Peer = UDP, hostPort
	default:
		a.Kind, a.Local = UDPListen, hostPort
	}
}

func (a *Address) setOption(scheme, option string) error {
	key, value, _ := strings.Cut(option, "=")
	switch {
	case scheme == "udp" && key == "listen":
		a.Local = value
	case scheme == "udp-listen" && key == "to":
		a.Kind, a.Peer = UDP, value
	case a.Kind.Datagrams() && key == "interface":
		a.Interface = value
		return nil
	default:
		return fmt.Errorf("%s:// takes no ?%s: only udp:// takes ?listen=HOST:PORT, udp-listen:// ?to=HOST:PORT, "+
			"and both ?interface=NAME", scheme, key)
	}
	return socket.CheckAddress(value)
}
