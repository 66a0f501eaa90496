package assembly

import (
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// visit is a kind of packet arriving at a service.
type visit struct {
	service *Service
	kind    packed.PacketType
	apid    packed.APID
}

// ringSearch follows each kind of packet along the wires, depth first.
type ringSearch struct {
	assembly *Assembly
	problems *textfile.Problems
	path     []visit
	finished map[visit]bool
	reported map[*Service]bool
}

// checkRings refuses wires that a packet could go round for ever. A loop is
// harmless if its selections have no packet in common, or if a service on it ends the packet.
func (a *Assembly) checkRings(problems *textfile.Problems) {
	search := ringSearch{assembly: a, problems: problems, finished: map[visit]bool{}, reported: map[*Service]bool{}}
	for _, s := range a.Services {
		for _, kind := range []packed.PacketType{packed.Telemetry, packed.Telecommand} {
			for apid := range packed.MaxAPID + 1 {
				search.follow(visit{service: s, kind: kind, apid: apid})
			}
		}
	}
}

func (r *ringSearch) follow(v visit) {
	connector, sent, relayed := v.relay()
	if !relayed || r.finished[v] {
		return
	}
	r.path = append(r.path, v)
	for i, target := range v.service.Connect {
		next := visit{service: r.assembly.resolve(target.Peer), kind: sent.kind, apid: sent.apid}
		carried := target.Connector == connector && target.Selection.Chooses(sent.kind, sent.apid)
		if next.service == nil || !carried {
			continue
		}
		if start := slices.Index(r.path, next); start >= 0 {
			r.report(r.path[start:], v.service.wirePlaces[i])
		} else {
			r.follow(next)
		}
	}
	r.path = r.path[:len(r.path)-1]
	r.finished[v] = true
}

// relay returns the packet that a visit makes its service send, and on which connector.
func (v visit) relay() (connector component.Connector, sent visit, relayed bool) {
	if v.service.Component == nil {
		return 0, v, false
	}
	switch v.service.Component.Relay {
	case host.Forwards:
		return component.SpacePacket, v, true
	case host.Rejects:
		errorPacket := visit{kind: packed.Telemetry, apid: packed.APID(v.service.Catalog[component.Packet].Base)}
		return component.Packet, errorPacket, v.kind == packed.Telemetry
	default:
		return 0, v, false
	}
}

// report names a ring, unless each of its services has been named in one already.
func (r *ringSearch) report(ring []visit, place textfile.Place) {
	if !slices.ContainsFunc(ring, func(v visit) bool { return !r.reported[v.service] }) {
		return
	}
	var names []string
	for _, v := range ring {
		r.reported[v.service] = true
		names = append(names, v.service.Name)
	}
	r.problems.Addf(place, "the wires %s -> %s form a ring, which a %s packet of APID %d would go round without end: "+
		"remove one of them, or give them selections (?type=, ?apid=) that have no packet in common",
		strings.Join(names, " -> "), names[0], strings.ToLower(ring[0].kind.String()), ring[0].apid)
}

// resolve is find, but also sees through an external name for one of the assembly's own addresses.
func (a *Assembly) resolve(peer string) *Service {
	if address, external := a.external[peer]; external {
		return a.find(address)
	}
	return a.find(peer)
}
