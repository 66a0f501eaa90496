package wire

import (
	"fmt"
	"slices"
	"sync"

	"github.com/umbilical-ccsds/umbilical/internal/component"
)

// Twins finds the wires of one sender that reach one instance under different
// spellings, such as localhost and 127.0.0.1. The wire that finds itself there second
// yields: from then on it leaves to the other every record that both select.
//
// It yields for as long as the sender runs. After the peer restarts, the two reconnect at
// different moments, and a wire that took its records back meanwhile could repeat a telecommand.
// Its zero value is ready.
type Twins struct {
	mu      sync.Mutex
	reached []arrival
	yields  map[*Wire][]*Wire
	notes   []string
}

// arrival is the instance that a wire reached last.
type arrival struct {
	wire     *Wire
	instance string
}

// arrive notes that a wire has reached an instance, and returns the wires that it must now begin to yield to.
func (t *Twins) arrive(w *Wire, instance string) (twins []*Wire) {
	if t == nil || instance == "" || w.target.Connector == component.Command {
		return nil // The router gives each command to one wire.
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.reached = slices.DeleteFunc(t.reached, func(a arrival) bool { return a.wire == w })
	for _, other := range t.reached {
		same := other.instance == instance && other.wire.target.Connector == w.target.Connector
		alreadyPaired := slices.Contains(t.yields[w], other.wire) || t.leadsTo(other.wire, w)
		if same && !alreadyPaired && w.target.Selection.Overlaps(other.wire.target.Selection) {
			t.record(w, other.wire)
			twins = append(twins, other.wire)
		}
	}
	t.reached = append(t.reached, arrival{w, instance})
	return twins
}

// leadsTo reports whether one wire yields to another, perhaps by way of others.
func (t *Twins) leadsTo(from, to *Wire) bool {
	return from == to || slices.ContainsFunc(t.yields[from], func(next *Wire) bool { return t.leadsTo(next, to) })
}

func (t *Twins) record(second, first *Wire) {
	if t.yields == nil {
		t.yields = map[*Wire][]*Wire{}
	}
	t.yields[second] = append(t.yields[second], first)
	note := fmt.Sprintf("the %s wires to %s and %s reach one service, so what both select goes only by the first: "+
		"remove one of them", first.target.Connector, first.target.Peer, second.target.Peer)
	t.notes = append(t.notes, note)
	second.log.Warn(note)
}

// Warnings describes each pair that was found.
func (t *Twins) Warnings() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.notes)
}

// yieldTo leaves to other wires what they select, and what of that it holds already.
func (w *Wire) yieldTo(twins []*Wire) {
	for _, twin := range twins {
		w.leftToTwins = append(w.leftToTwins, twin.target.Selection)
	}
	if len(twins) > 0 {
		w.backlog.keepOnly(w.carries)
		w.loggedDrops = w.backlog.counts.Dropped // The twin has these, so they are no loss to warn of.
	}
}
