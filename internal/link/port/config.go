package port

import (
	"io"
	"log/slog"
	"time"

	"go.bug.st/serial"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
)

// Config is a port and its settings.
type Config struct {
	Address Address
	Line    LineSettings
	Pause   time.Duration // between packets that are written
}

// NewConfig returns the defaults: 115200 baud, 8N1.
func NewConfig() Config {
	return Config{Line: LineSettings{Mode: serial.Mode{BaudRate: 115200, DataBits: 8}}}
}

// Declare declares the settings.
func (c *Config) Declare(set *settings.Set) {
	set.Func("port", c.Address.Text, "the `PORT`: "+forms, func(text string) (err error) {
		c.Address, err = Parse(text)
		return err
	})
	c.Line.declare(set)
	set.Duration(&c.Pause, "pause", 0, time.Minute, "the `TIME` to wait between packets that are written")
}

// Check returns an error if the port is missing or the settings contradict each other.
func (c *Config) Check() error {
	if _, err := Parse(c.Address.Text); err != nil {
		return err
	}
	return c.Line.check(c.Address.Kind)
}

// ByteTime returns how long a byte takes on a device's line, and 0 for any other port.
func (c *Config) ByteTime() time.Duration {
	if c.Address.Kind != Device {
		return 0
	}
	return c.Line.byteTime()
}

// New is NewShared for a caller that serves one connection at a time. A listener's newest client displaces the last.
func (c *Config) New(stdin io.Reader, stdout io.Writer, log *slog.Logger) (Port, error) {
	p, err := c.NewShared(stdin, stdout, log)
	if err == nil && c.Address.Kind == TCPListen {
		return newestWins(p, log), nil
	}
	return p, err
}

// NewShared returns the port, and binds its local address if it has one.
// Each Open of a TCP listener gives one more client.
func (c *Config) NewShared(stdin io.Reader, stdout io.Writer, log *slog.Logger) (Port, error) {
	switch c.Address.Kind {
	case Stdio:
		return newStdio(stdin, stdout, log), nil
	case TCP:
		return tcpClient(c.Address.Peer), nil
	case TCPListen:
		return newTCPListener(c.Address.Local)
	case UDP, UDPListen:
		return newUDP(c.Address)
	default:
		return device{c.Address.Path, c.Line}, nil
	}
}
