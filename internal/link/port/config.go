package port

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"strings"
	"time"

	"go.bug.st/serial"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
)

// Address is what --port says.
type Address struct {
	Text  string
	Kind  Kind
	Path  string // of a device
	Local string // HOST:PORT to bind, if any
	Peer  string // HOST:PORT to call or send to, if any
}

const forms = "a device path, stdio, tcp://HOST:PORT, tcp-listen://HOST:PORT, udp://HOST:PORT or udp-listen://HOST:PORT"

// Parse reads a port's address.
func Parse(text string) (Address, error) {
	scheme, rest, isURL := strings.Cut(text, "://")
	switch {
	case text == "":
		return Address{}, errors.New("a port is needed: give --port with " + forms)
	case strings.EqualFold(text, "stdio"):
		return Address{Text: text, Kind: Stdio}, nil
	case !isURL && socket.CheckAddress(text) == nil:
		return Address{}, fmt.Errorf("%q does not say what kind of port it is: write tcp://%[1]s to call it, or tcp-listen://%[1]s to listen", text)
	case !isURL:
		return Address{Text: text, Path: text}, nil
	}
	first, query, hasQuery := strings.Cut(rest, "?")
	key, second, _ := strings.Cut(query, "=")
	a, option := Address{Text: text}, ""
	switch strings.ToLower(scheme) {
	case "tcp":
		a.Kind, a.Peer = TCP, first
	case "tcp-listen":
		a.Kind, a.Local = TCPListen, first
	case "udp":
		a.Kind, a.Peer, a.Local, option = UDP, first, second, "listen"
	case "udp-listen":
		a.Kind, a.Local, a.Peer, option = UDPListen, first, second, "to"
		if hasQuery {
			a.Kind = UDP
		}
	default:
		return Address{}, fmt.Errorf("there is no port kind %q: %s", scheme, phrase.Suggest(scheme, []string{"tcp", "tcp-listen", "udp", "udp-listen"}))
	}
	if !hasQuery {
		return a, socket.CheckAddress(first)
	}
	if option == "" || key != option {
		return Address{}, fmt.Errorf("%s:// takes no ?%s: only udp:// takes ?listen=HOST:PORT, and udp-listen:// ?to=HOST:PORT", scheme, key)
	}
	return a, errors.Join(socket.CheckAddress(first), socket.CheckAddress(second))
}

// Framing is the --framing of a link.
type Framing uint8

// The framings.
const (
	SyncFraming Framing = iota
	LengthFraming
)

// Config is a port and the way that packets lie on it.
type Config struct {
	Address Address
	Line    serial.Mode
	Framing Framing
	Sync    []byte
	Pause   time.Duration // between packets that are written
}

// NewConfig returns the defaults: 115200 baud, 8N1, and Adamant's sync pattern.
func NewConfig() Config { return Config{Line: serial.Mode{BaudRate: 115200, DataBits: 8}} }

// Declare declares the settings. The names of the framing's begin with prefix.
func (c *Config) Declare(set *settings.Set, prefix string) {
	set.Func("port", c.Address.Text, "the `PORT`: "+forms, func(text string) (err error) {
		c.Address, err = Parse(text)
		return err
	})
	set.Int(&c.Line.BaudRate, "baud", 1, math.MaxInt32, "a device's `RATE` in bits a second")
	set.Int(&c.Line.DataBits, "data-bits", 5, 8, "a device's data bits, `N`")
	settings.Choice(set, &c.Line.Parity, "parity", []string{"none", "odd", "even", "mark", "space"}, "a device's `PARITY`")
	settings.Choice(set, &c.Line.StopBits, "stop-bits", []string{"1", "1.5", "2"}, "a device's stop bits, `N`")
	settings.Choice(set, &c.Framing, prefix+"framing", []string{"sync", "length"}, "the port's `FRAMING`")
	DeclareSync(set, &c.Sync, prefix+"sync", "the port's sync pattern, as `HEX`")
	set.Duration(&c.Pause, "pause", 0, time.Minute, "the `TIME` to wait between packets that are written")
}

// DeclareSync declares a sync pattern, which stays nil unless it is given.
func DeclareSync(set *settings.Set, p *[]byte, name, usage string) {
	set.Func(name, fmt.Sprintf("%X", framing.DefaultSync), usage, func(text string) (err error) {
		if *p, err = numeral.ParseHex(text); err == nil && (len(*p) < framing.MinSyncSize || len(*p) > framing.MaxSyncSize) {
			return fmt.Errorf("a sync pattern has %d to %d bytes, and this has %d", framing.MinSyncSize, framing.MaxSyncSize, len(*p))
		}
		return err
	})
}

// Check returns an error if the port is missing or the settings contradict each other.
func (c *Config) Check() error {
	if c.Framing == LengthFraming && c.Sync != nil {
		return errors.New("length framing has no sync pattern: leave out one of the two")
	}
	_, err := Parse(c.Address.Text)
	return err
}

// Format returns the framing, for packets of up to maxData data bytes.
func (c *Config) Format(maxData int) framing.Format {
	format := framing.Format{Sync: c.Sync, MaxData: maxData}
	if c.Framing == SyncFraming && c.Sync == nil {
		format.Sync = []byte(framing.DefaultSync)
	}
	return format
}

// ByteTime returns how long a byte takes on a device's line, and 0 for any other port.
func (c *Config) ByteTime() time.Duration {
	if c.Address.Kind != Device {
		return 0
	}
	bits := 1 + c.Line.DataBits + 1 // with the start bit and one stop bit
	if c.Line.Parity != serial.NoParity {
		bits++
	}
	if c.Line.StopBits != serial.OneStopBit {
		bits++
	}
	return time.Duration(bits) * time.Second / time.Duration(c.Line.BaudRate)
}

// New is NewShared for a caller that serves one connection at a time. A listener's newest client displaces the one before.
func (c *Config) New(stdin io.Reader, stdout io.Writer, log *slog.Logger) (Port, error) {
	p, err := c.NewShared(stdin, stdout, log)
	if err == nil && c.Address.Kind == TCPListen {
		return newestWins(p, log), nil
	}
	return p, err
}

// NewShared returns the port, and binds its local address if it has one. Each Open of a TCP listener gives one more client.
func (c *Config) NewShared(stdin io.Reader, stdout io.Writer, log *slog.Logger) (Port, error) {
	switch a := c.Address; a.Kind {
	case Stdio:
		return newStdio(stdin, stdout, log), nil
	case TCP:
		return tcpClient(a.Peer), nil
	case TCPListen:
		return newTCPListener(a.Local)
	case UDP, UDPListen:
		return newUDP(a)
	default:
		return device{a.Path, c.Line}, nil
	}
}
