package serialbridge

import (
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/port"
)

// unheardAfter is how long a UDP port may send with no answer before that is worth a word.
const unheardAfter = 2 * time.Second

// trouble is something wrong with a link that a person should hear of.
type trouble struct {
	kind   troubleKind
	detail string // a client's address, or a length of time
}

type troubleKind uint8

const (
	portStalled troubleKind = iota
	clientStalled
	clientBehind
	linkSilent
	lineEchoes
	udpUnheard
)

func (t trouble) String() string {
	switch t.kind {
	case clientStalled:
		return "the client at " + t.detail + " has stopped reading: restart it, or close it"
	case clientBehind:
		return "the client at " + t.detail + " has lost packets by falling behind another: " +
			"read faster there, or raise --wire-bytes"
	case linkSilent:
		return "the link is silent: it has had packets, and then none for " + t.detail + ": " +
			"check the board's power and cable, or raise --silence if it sends so seldom"
	case lineEchoes:
		return "the line returns the telecommands that are written to it, as two-wire RS-485 does: " +
			"give --echo to discard that echo"
	case udpUnheard:
		return "this UDP port sends and has never heard anything: " +
			"if the far end sends to a fixed port, add ?listen=HOST:PORT to --port"
	default:
		return "the port is down, as no byte has left it for 5 s: check that the far end is reading. " +
			"Until it does, telecommands expire and the oldest telemetry is dropped"
	}
}

// relief says that the trouble is over, or is "" if that needs no word.
func (t trouble) relief() string {
	switch t.kind {
	case portStalled:
		return "the port's stall is over"
	case linkSilent:
		return "packets come again"
	default:
		return ""
	}
}

func (m *monitor) currentTroubles() (troubles []trouble) {
	m.sender.with(func(o *outbox) { troubles = outputTroubles(o, m.config.Address.Kind) })
	m.findings.Lock()
	defer m.findings.Unlock()
	if m.silent() {
		troubles = append(troubles, trouble{linkSilent, m.silentAfter.String()})
	}
	if address := m.config.Address; address.Kind == port.UDP && address.Local == "" && m.unheard >= unheardAfter {
		troubles = append(troubles, trouble{kind: udpUnheard})
	}
	return troubles
}

// silent may be called only with findings held.
func (m *monitor) silent() bool { return m.silentAfter > 0 && m.quiet >= m.silentAfter }

func outputTroubles(o *outbox, kind port.Kind) (troubles []trouble) {
	if o.stalled() {
		troubles = append(troubles, trouble{kind: portStalled})
	}
	if o.echoes.heard > 0 && !o.echo {
		troubles = append(troubles, trouble{kind: lineEchoes})
	}
	if kind != port.TCPListen {
		return troubles
	}
	for _, r := range o.recipients {
		if r.stalled {
			troubles = append(troubles, trouble{clientStalled, r.peer})
		}
		if r.missed > 0 {
			troubles = append(troubles, trouble{clientBehind, r.peer})
		}
	}
	return troubles
}

func (m *monitor) warnings() (warnings []string) {
	for _, t := range m.currentTroubles() {
		warnings = append(warnings, t.String())
	}
	return warnings
}
