package servicetest

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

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
	r.checkCounts(status.GetCounts())
	return status
}

func (r Remote) checkCounts(c *pb.Counts) {
	r.T.Helper()
	accounted := c.GetAcknowledged() + c.GetHeld() + c.GetDropped() + c.GetExpired() + c.GetUnknown()
	if c.GetOffered() != accounted || c.GetHeld() > c.GetOffered() {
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
			unregistered := w.GetConnector() == "command" && len(w.GetCommandIds()) == 0
			return w.GetState() == pb.WireState_WIRE_STATE_UP && !unregistered
		})
	}
}

// AwaitCounts waits for a wire's counts.
func (r Remote) AwaitCounts(i int, want wire.Counts) {
	r.T.Helper()
	wanted := want.Proto().String()
	testkit.Eventually(r.T, "a wire's counts to be "+wanted, func() bool {
		return r.Wire(i).GetCounts().String() == wanted
	})
}

// LinkStatus returns a bridge's link, and checks that its counts add up.
func (r Remote) LinkStatus() *pb.GetLinkStatusResponse {
	r.T.Helper()
	link, err := pb.NewSerialBridgeServiceClient(r).GetLinkStatus(r.T.Context(), new(pb.GetLinkStatusRequest))
	testkit.OK(r.T, err)
	r.checkCounts(link.GetCounts())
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
