package wire

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/system/bounded"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Router sends each command down the one wire whose peer registered its id.
type Router struct {
	wires  []*Wire
	config Config

	mu        sync.Mutex
	claims    map[*Wire][]packed.CommandID // of the wires that have registered
	owners    map[packed.CommandID]*Wire
	conflicts []string
	waiting   bounded.Queue[*waiter] // for a wire that has yet to register
	unrouted  uint64
}

type waiter struct {
	command  []byte
	deadline time.Time
	hold     Hold
}

// NewRouter takes command wires that are not yet running. config.Bytes bounds the commands that wait.
func NewRouter(wires []*Wire, config Config) *Router {
	r := &Router{
		wires:   wires,
		config:  config,
		claims:  map[*Wire][]packed.CommandID{},
		waiting: bounded.NewQueue[*waiter](config.Bytes),
	}
	for i, w := range wires {
		w.registration = packed.RegistrationID(i + 1)
		w.registered = func(ids []packed.CommandID) { r.register(w, ids) }
	}
	return r
}

// Offer routes whole commands. It never waits.
func (r *Router) Offer(commands []byte, deadline time.Time, source Source) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for command := range component.Command.Split(commands) {
		if done := r.route(command, deadline, source); !done {
			r.wait(command, deadline, source)
		}
	}
}

// wait keeps a command until another wire registers, if there is room.
func (r *Router) wait(command []byte, deadline time.Time, source Source) {
	cost := len(command) + batchOverhead
	if !r.waiting.Fits(cost) {
		r.refuse(command, pb.Fate_FATE_DROPPED)
		return
	}
	r.waiting.Push(&waiter{command: slices.Clone(command), deadline: deadline, hold: source.Hold(0)}, cost)
}

// route offers or refuses a command, unless it must wait for a registration.
func (r *Router) route(command []byte, deadline time.Time, source Source) (done bool) {
	id := packed.CommandID(component.Command.ID(command))
	if owner := r.owners[id]; owner != nil {
		owner.Offer(command, deadline, source)
		return true
	}
	if id != packed.RegisterCommands && len(r.claims) < len(r.wires) {
		return false
	}
	r.refuse(command, pb.Fate_FATE_UNROUTED)
	return true
}

func (r *Router) refuse(command []byte, fate pb.Fate) {
	r.unrouted++
	r.config.Ended(Ending{Connector: component.Command, Fate: fate, Records: command})
}

// register replaces one wire's ids. Of two wires that claim an id, the one listed first has it.
func (r *Router) register(registered *Wire, ids []packed.CommandID) {
	r.mu.Lock()
	defer r.mu.Unlock()
	logged := r.conflicts
	r.conflicts = nil
	r.claims[registered] = ids
	r.owners = map[packed.CommandID]*Wire{}
	for _, w := range r.wires {
		for _, id := range r.claims[w] {
			owner := r.owners[id]
			if owner == nil || owner == w {
				r.owners[id] = w
				continue
			}
			conflict := fmt.Sprintf("command id %d is claimed by both %s and %s, and goes only to the first: "+
				"give one of them another --id-base", id, owner.target.Peer, w.target.Peer)
			r.conflicts = append(r.conflicts, conflict)
			if !slices.Contains(logged, conflict) {
				r.config.Log.Error(conflict)
			}
		}
	}
	r.removeWaiters(func(w *waiter) bool { return r.route(w.command, w.deadline, w.hold.source) })
}

// removeWaiters lets go of the waiting commands that done deals with.
func (r *Router) removeWaiters(done func(*waiter) bool) {
	for _, w := range r.waiting.RemoveIf(0, done) {
		w.hold.Release()
	}
}

// Run answers waiting commands at their deadlines until ctx ends, and then answers the rest.
func (r *Router) Run(ctx context.Context) {
	timing.Every(ctx, tick, func(now time.Time) { r.age(now, false) })
	r.age(time.Now(), true)
}

func (r *Router) age(now time.Time, stopping bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	// As on a wire that is down, a command that waits only for such wires no longer holds up its source.
	settleAtOnce := r.onlyDownWiresRemain()
	r.removeWaiters(func(w *waiter) bool {
		if settleAtOnce {
			w.hold.Release()
		}
		if !stopping && timing.Left(w.deadline, now) >= 0 {
			return false
		}
		r.refuse(w.command, pb.Fate_FATE_UNROUTED)
		return true
	})
}

// onlyDownWiresRemain reports whether every wire that has yet to register is down.
func (r *Router) onlyDownWiresRemain() bool {
	return !slices.ContainsFunc(r.wires, func(w *Wire) bool {
		_, registered := r.claims[w]
		return !registered && !w.down()
	})
}

// Idle reports whether no command waits for a peer that may yet come.
func (r *Router) Idle() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.waiting.Empty() || r.onlyDownWiresRemain()
}

// Status returns how many commands reached no wire, and the ids that two peers claim.
func (r *Router) Status() (unrouted uint64, conflicts []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.unrouted, r.conflicts
}

// CommandName returns what the owner of an id calls it, or "".
func (r *Router) CommandName(id packed.CommandID) string {
	for _, w := range r.wires {
		w.mu.Lock()
		name := w.commandNames[uint32(id)]
		w.mu.Unlock()
		if name != "" {
			return name
		}
	}
	return ""
}
