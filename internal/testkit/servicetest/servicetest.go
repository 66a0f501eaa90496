// Package servicetest runs services inside a test, on real sockets, and calls them.
package servicetest

import (
	"context"
	"log/slog"
	"net"
	"strings"
	"sync"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Service runs until Stop or the end of the test.
type Service struct {
	Remote
	Log  *testkit.Buffer
	Stop func()
}

// Start runs a component with command-line flags, on a free port unless they say otherwise.
func Start(t testing.TB, component *host.Component, flags ...string) *Service {
	t.Helper()
	s, err := Try(t, component, host.Process{}, flags...)
	testkit.OK(t, err)
	return s
}

// Try is Start for a service that may refuse to, or that needs standard input and output.
func Try(t testing.TB, component *host.Component, process host.Process, flags ...string) (*Service, error) {
	spec, s := host.NewSpec(component), &Service{Log: new(testkit.Buffer)}
	spec.Listen = "127.0.0.1:0"
	if err := spec.Settings.Flags().Parse(flags); err != nil {
		return nil, err
	}
	if err := spec.Prepare(); err != nil {
		return nil, err
	}
	process.Log = func(level slog.Level) *slog.Logger {
		return slog.New(slog.NewTextHandler(s.Log, &slog.HandlerOptions{Level: level}))
	}
	h, err := host.Start(spec, testkit.Must(net.Listen("tcp", spec.Listen)), process)
	if err != nil {
		return nil, err
	}
	s.Stop = sync.OnceFunc(func() { host.Stop(h) })
	t.Cleanup(func() {
		if s.Stop(); t.Failed() {
			t.Logf("the log of %s:\n%.4000s", spec.Name, s.Log)
		}
	})
	s.Remote = Remote{testkit.Must(client.New(h.Address(), &spec.Access)), t}
	t.Cleanup(func() { _ = s.Close() })
	return s, nil
}

// Remote calls a service, and fails the test if a call does.
type Remote struct {
	*client.Client
	T testing.TB
}

// Status returns the part of Describe that changes.
func (r Remote) Status() *pb.DescribeResponse {
	r.T.Helper()
	status, err := r.Describe(r.T.Context(), true)
	testkit.OK(r.T, err)
	return status
}

// Counter returns one of the service's totals.
func (r Remote) Counter(name string) uint64 {
	r.T.Helper()
	for _, counter := range r.Status().GetCounters() {
		if counter.GetName() == name {
			return counter.GetValue()
		}
	}
	r.T.Fatalf("there is no counter %s", name)
	return 0
}

// Wire returns a wire's status, and checks that its counts add up.
func (r Remote) Wire(i int) *pb.WireStatus {
	r.T.Helper()
	status := r.Status().GetWires()[i]
	r.check(status.GetCounts())
	return status
}

func (r Remote) check(c *pb.Counts) {
	r.T.Helper()
	if c.GetOffered() != c.GetAcknowledged()+c.GetHeld()+c.GetDropped()+c.GetExpired()+c.GetUnknown() || c.GetHeld() > c.GetOffered() {
		r.T.Fatalf("the counts do not add up: %v", c)
	}
}

// AwaitState waits for a wire's state.
func (r Remote) AwaitState(i int, state pb.WireState) {
	r.T.Helper()
	testkit.Eventually(r.T, "a wire to be "+state.String(), func() bool { return r.Wire(i).GetState() == state })
}

// AwaitWires waits until every wire is up, and each command wire has registered.
func (r Remote) AwaitWires() {
	r.T.Helper()
	for i := range r.Status().GetWires() {
		testkit.Eventually(r.T, "the wires of "+r.Address, func() bool {
			w := r.Wire(i)
			return w.GetState() == pb.WireState_WIRE_STATE_UP && (w.GetConnector() != "command" || len(w.GetCommandIds()) > 0)
		})
	}
}

// AwaitCounts waits for a wire's counts.
func (r Remote) AwaitCounts(i int, want wire.Counts) {
	r.T.Helper()
	testkit.Eventually(r.T, "a wire's counts to be "+want.Proto().String(), func() bool { return r.Wire(i).GetCounts().String() == want.Proto().String() })
}

// LinkStatus returns a bridge's link, and checks that its counts add up.
func (r Remote) LinkStatus() *pb.GetLinkStatusResponse {
	r.T.Helper()
	link, err := pb.NewSerialBridgeServiceClient(r).GetLinkStatus(r.T.Context(), new(pb.GetLinkStatusRequest))
	testkit.OK(r.T, err)
	r.check(link.GetCounts())
	return link
}

// AwaitLink waits for a condition of a bridge's link.
func (r Remote) AwaitLink(what string, holds func(*pb.GetLinkStatusResponse) bool) {
	r.T.Helper()
	testkit.Eventually(r.T, what, func() bool { return holds(r.LinkStatus()) })
}

// AwaitOpen waits for a bridge's port to be open or closed.
func (r Remote) AwaitOpen(open bool) {
	r.T.Helper()
	r.AwaitLink("the port", func(link *pb.GetLinkStatusResponse) bool { return link.GetOpen() == open })
}

// Send gives packets to the service's StreamPackets, each on a stream of its own.
func (r Remote) Send(packets ...[]byte) {
	r.T.Helper()
	status := r.Status()
	for _, packet := range packets {
		_, err := r.SendPacket(r.T.Context(), status, packet)
		testkit.OK(r.T, err)
	}
}

// Watcher keeps what a watch is sent after its snapshot.
type Watcher struct {
	testkit.List[*pb.Output]
	Snapshot []*pb.Output
	Missed   testkit.List[uint64]
}

// Follow starts a watch, and returns once it has begun.
func (r Remote) Follow(request *pb.WatchRequest) *Watcher {
	r.T.Helper()
	w, begun, done := new(Watcher), make(chan struct{}), make(chan struct{})
	var ended error
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer close(done)
		first := true
		ended = r.Watch(ctx, request, func(response *pb.WatchResponse) {
			if first {
				w.Snapshot, first = response.GetOutputs(), false
				close(begun)
			} else if w.Add(response.GetOutputs()...); response.GetMissed() > 0 {
				w.Missed.Add(response.GetMissed())
			}
		})
	}()
	r.T.Cleanup(func() {
		cancel()
		<-done
	})
	select {
	case <-begun:
	case <-done:
		r.T.Fatal(ended)
	}
	return w
}

// Lines returns outputs as "CONNECTOR WORDS", one to a line.
func Lines(outputs []*pb.Output) string {
	var text strings.Builder
	for _, output := range outputs {
		text.WriteString(output.GetConnector() + " " + present.Line(output) + "\n")
	}
	return text.String()
}

// AwaitLine waits for an output that matches a pattern.
func (w *Watcher) AwaitLine(t testing.TB, pattern string) {
	t.Helper()
	testkit.Eventually(t, pattern, func() bool { return testkit.Matches(Lines(w.Items()), pattern) })
}
