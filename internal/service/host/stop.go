package host

import (
	"slices"
	"sync"
	"time"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// These add up to less than the 5 s in which a service must stop.
const (
	drainLimit = 3800 * time.Millisecond
	groupLimit = 2 * time.Second        // the part of drainLimit in which services still feed each other
	closeLimit = 300 * time.Millisecond // for the goroutines, and again for the handlers
	lastWrites = 100 * time.Millisecond // for the final acknowledgements and outputs to leave
	drainPoll  = 5 * time.Millisecond
)

// Stop ends services within 5 s. They take no new input, deliver what they hold
// while that is possible, and count and log the rest.
func Stop(hosts ...*Host) {
	began := time.Now()
	drain := func(limit time.Duration) {
		for time.Since(began) < limit && slices.ContainsFunc(hosts, (*Host).busy) {
			time.Sleep(drainPoll)
		}
	}
	for _, h := range hosts {
		h.health.Shutdown()
		h.intake.cancel()
		h.draining.Store(true)
	}
	if len(hosts) > 1 {
		drain(groupLimit)
	}
	for _, h := range hosts {
		h.receiver.Drain()
	}
	drain(drainLimit)
	var closing sync.WaitGroup
	for _, h := range hosts {
		closing.Go(h.close)
	}
	closing.Wait()
}

func (h *Host) busy() bool {
	return slices.ContainsFunc(h.idlers, func(idle func() bool) bool { return !idle() })
}

func (h *Host) close() {
	h.work.cancel()
	finished := within(closeLimit, h.workers.Wait)
	h.hub.Close()
	if !within(lastWrites, h.Server.GracefulStop) {
		handlersFinished := within(closeLimit, h.Server.Stop)
		finished = finished && handlersFinished
	}
	for _, w := range h.wires {
		h.logUndelivered(w.Status())
	}
	if !finished {
		h.Log.Warn("gave up waiting for a port or a disk that does not respond")
	}
	h.Log.Info("stopped")
}

func (h *Host) logUndelivered(w *pb.WireStatus) {
	counts := w.GetCounts()
	if counts.GetOffered() == counts.GetAcknowledged() {
		return
	}
	h.Log.Warn("wire did not deliver everything",
		"wire", w.GetConnector()+"="+w.GetAddress(),
		"offered", counts.GetOffered(),
		"acknowledged", counts.GetAcknowledged(),
		"dropped", counts.GetDropped(),
		"expired", counts.GetExpired(),
		"unknown", counts.GetUnknown())
}

// within reports whether do returned in time. If not, it is left running.
func within(limit time.Duration, do func()) bool {
	done := make(chan struct{})
	go func() {
		defer close(done)
		do()
	}()
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}
