package host

import (
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// Component is a kind of service. Each folder of services/ declares one.
type Component struct {
	Name    string
	Summary string
	Example string // the flags of a typical `serve`
	Service string // the full name of its gRPC service
	Port    int    // where it listens by default
	IDBase  uint16

	Invokees []component.Connector
	Invokers []component.Connector
	Numbered []component.Connector // which of Command, Event, DataProduct and Packet it has ids for
	Relay    Relay

	// New declares the component's own settings, and returns the instance that they will configure.
	New func(*settings.Set) Instance
}

// Relay is what a component sends when it takes a space packet, as far as a ring of wires could feed on that.
type Relay uint8

// The relays.
const (
	Ends     Relay = iota // no packet
	Forwards              // the same packet, on space_packet
	Rejects               // for telemetry, its first packet, on packet
)

// Instance is one component's part of a service.
type Instance interface {
	// Prepare checks the settings, reads what they name and lists the items. It starts nothing.
	Prepare(notice func(string)) (component.Lists, error)
	// Start makes the core, and gives the host its connectors and its gRPC service.
	Start(*Host) error
}

// Accepts returns an error if a wire from the connector cannot end at this component.
func (c *Component) Accepts(connector component.Connector) error {
	if slices.Contains(c.Invokees, connector.Feeds()) {
		return nil
	}
	return fmt.Errorf("the %s takes no %s, only %s: wire that connector to something else", c.Name, connector, join(c.Invokees))
}

func join(connectors []component.Connector) string {
	names := make([]string, len(connectors))
	for i, c := range connectors {
		names[i] = c.String()
	}
	return strings.Join(names, ", ")
}

// Spec is a service that is being configured.
type Spec struct {
	Component *Component
	Settings  *settings.Set

	Name    string
	Listen  string
	Metrics string
	Connect []wire.Target
	Access  access.Config

	// Catalog and Notices are set by Prepare.
	Catalog *component.Catalog
	Notices []string

	instance  Instance
	guard     *access.Guard
	idBase    int
	bases     [component.Connectors]int // -1 follows idBase
	clock     func() packed.SysTime
	wireBytes int
	deadline  time.Duration
	level     slog.Level
}

// NewSpec returns a service with its default settings.
func NewSpec(c *Component) *Spec {
	set := settings.New()
	s := &Spec{
		Component: c, Settings: set, Name: c.Name, Listen: "127.0.0.1:" + strconv.Itoa(c.Port),
		instance: c.New(set), idBase: int(c.IDBase), clock: systemClock, wireBytes: wire.DefaultBytes, deadline: wire.DefaultDeadline,
	}
	set.Checked(&s.Listen, "listen", "the gRPC address, as `HOST:PORT`", socket.CheckAddress)
	set.Checked(&s.Name, "name", "the instance's `NAME` in logs, metrics and commands", CheckName)
	set.Repeated("connect", "a wire, as `CONNECTOR=HOST:PORT`, from "+join(c.Invokers), s.connect)
	set.Int(&s.idBase, "id-base", 0, math.MaxUint16, "all id bases at once, as `N`")
	for _, kind := range c.Numbered {
		s.bases[kind] = -1
		set.Int(&s.bases[kind], baseSetting(kind), 0, math.MaxUint16, "the first "+kind.String()+" id, as `N` (default --id-base)")
	}
	set.Func("clock", "system", "the `CLOCK` of time stamps: system, or fixed:SECONDS for repeatable bytes", s.setClock)
	set.Size(&s.wireBytes, "wire-bytes", 1<<10, 1<<30, "the `SIZE` that each wire holds for a peer that is down")
	set.Duration(&s.deadline, "deadline", time.Millisecond, 24*time.Hour, "the `TIME` that a command or telecommand which enters here has to be executed")
	set.Checked(&s.Metrics, "metrics", "serve Prometheus metrics at `HOST:PORT`/metrics", socket.CheckAddress)
	set.Func("log-level", "info", "the least `LEVEL` to log: debug, info, warn or error", func(text string) error {
		if s.level.UnmarshalText([]byte(text)) != nil {
			return fmt.Errorf("%q is not one of debug, info, warn, error", text)
		}
		return nil
	})
	s.Access.DeclareServer(set)
	return s
}

func baseSetting(kind component.Connector) string { return settings.Name(kind.String()) + "-id-base" }

// CheckName returns an error unless name can be a service's.
func CheckName(name string) error {
	odd := func(r rune) bool {
		return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.", r)
	}
	if name == "" || len(name) > 64 || strings.ContainsFunc(name, odd) {
		return fmt.Errorf("%q cannot be a name: use 1 to 64 letters, digits, dots, dashes and underscores", name)
	}
	return nil
}

func (s *Spec) connect(text string) error {
	target, err := wire.ParseTarget(text)
	if err != nil {
		return err
	}
	if !slices.Contains(s.Component.Invokers, target.Connector) {
		return fmt.Errorf("the %s sends no %s: choose from %s", s.Component.Name, target.Connector, join(s.Component.Invokers))
	}
	s.Connect = append(s.Connect, target)
	return nil
}

func systemClock() packed.SysTime { return packed.SysTimeOf(time.Now()) }

func (s *Spec) setClock(text string) error {
	if strings.EqualFold(text, "system") {
		s.clock = systemClock
		return nil
	}
	digits, fixed := strings.CutPrefix(strings.ToLower(text), "fixed:")
	seconds, ok := numeral.ParseInteger(digits)
	if !fixed || !ok || seconds.Sign() < 0 || seconds.BitLen() > 32 {
		return fmt.Errorf("%q is not a clock: write system, or fixed:SECONDS with whole GPS seconds", text)
	}
	at := packed.SysTime{Seconds: uint32(seconds.Uint64())}
	s.clock = func() packed.SysTime { return at }
	return nil
}

// Prepare checks the settings and reads the files that they name. It starts nothing.
func (s *Spec) Prepare() error {
	lists, err := s.instance.Prepare(func(notice string) { s.Notices = append(s.Notices, notice) })
	failures := []error{err, s.Access.CheckListen(s.Listen)}
	if s.Metrics != "" {
		failures = append(failures, s.Access.CheckListen(s.Metrics))
	}
	s.guard, err = s.Access.NewGuard()
	failures = append(failures, err)

	var bases component.Bases
	for _, kind := range s.Component.Numbered {
		if bases[kind] = uint16(s.idBase); s.bases[kind] >= 0 {
			bases[kind] = uint16(s.bases[kind])
		}
	}
	s.Catalog = lists.At(bases)
	return errors.Join(append(failures, s.checkIDs(), s.checkWires())...)
}

func (s *Spec) checkIDs() error {
	for _, kind := range s.Component.Numbered {
		if items := s.Catalog[kind]; items.Last() > math.MaxUint16 {
			return fmt.Errorf("%d %s ids from %d pass 65535: lower --id-base or --%s", len(items.List), kind, items.Base, baseSetting(kind))
		}
	}
	if commands := s.Catalog[component.Command]; len(commands.List) > 0 && commands.Base == 0 {
		return errors.New("command id 0 is for registration: give --id-base or --command-id-base of at least 1")
	}
	wired := slices.ContainsFunc(s.Connect, func(t wire.Target) bool { return t.Connector == component.Packet })
	if last := s.Catalog[component.Packet].Last(); wired && last > int(packed.MaxAPID) {
		return fmt.Errorf("packet id %d cannot become an APID on a packet wire: give --packet-id-base of at most %d", last, packed.MaxAPID)
	}
	return nil
}

// checkWires refuses two wires that would carry one record to the same peer, which could run a telecommand twice.
func (s *Spec) checkWires() error {
	for i, a := range s.Connect {
		for _, b := range s.Connect[:i] {
			if a.Connector == b.Connector && a.Peer == b.Peer && a.Selection.Overlaps(b.Selection) {
				return fmt.Errorf("two %s wires to %s would deliver the same records twice: remove one, or make their selections differ", a.Connector, a.Peer)
			}
		}
	}
	return nil
}
