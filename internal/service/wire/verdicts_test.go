package wire_test

import (
	"context"
	"net"
	"testing"
	"time"

	"google.golang.org/grpc"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// branching is an invokee that leaves each telecommand's fate open.
type branching struct{ branches testkit.List[*wire.Tracker] }

func (*branching) Accepts(component.Connector) error { return nil }

func (b *branching) Take(_ context.Context, d *wire.Delivery) error {
	b.branches.Add(d.Tracker.Branch())
	return nil
}

// offerTracked offers a telecommand, and returns where its fate will be.
func offerTracked(w *wire.Wire, deadline time.Time) *testkit.List[pb.Fate] {
	fates := new(testkit.List[pb.Fate])
	tracker := wire.NewTracker(func(fate pb.Fate) { fates.Add(fate) })
	w.Offer(testkit.Telecommand(1, 7), deadline, wire.Source{Tracker: tracker})
	tracker.Conclude(wire.NoFate)
	return fates
}

func TestAVerdictOutlivesACutButNotARestartOrItsGrace(t *testing.T) {
	for name, want := range map[string]pb.Fate{
		"a cut":     pb.Fate_FATE_WRITTEN,
		"a restart": pb.Fate_FATE_UNKNOWN,
		"silence":   pb.Fate_FATE_UNKNOWN,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, p := newSender(t), newPeer()
			invokee := new(branching)
			p.receiver = &wire.Receiver{Invokee: invokee}
			p.serve(t, true)
			w := s.wire("space_packet", p.address)
			s.run(w.Run)
			s.log.Await(t, "wire is up")
			deadline := later()
			if name == "silence" {
				deadline = time.Now().Add(time.Second)
			}
			fates := offerTracked(w, deadline)
			awaitCounts(t, w, wire.Counts{Offered: 1, Acknowledged: 1})
			if name != "silence" {
				p.stop()
				invokee.branches.Items()[0].Conclude(pb.Fate_FATE_WRITTEN)
				p.serve(t, name == "a cut")
			}
			testkit.Equal(t, "the fate", fates.Await(t, 1), []pb.Fate{want})
		})
	}
}

// earlierRelease acknowledges each batch, and knows nothing of verdicts.
type earlierRelease struct {
	pb.UnimplementedConnectorServiceServer
}

func (earlierRelease) Deliver(stream pb.ConnectorService_DeliverServer) error {
	response := &pb.DeliverResponse{Message: &pb.DeliverResponse_Opened{Opened: &pb.Opened{SessionId: "one"}}}
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		if batch := request.GetBatch(); batch != nil {
			response.Message = &pb.DeliverResponse_Ack{Ack: &pb.Ack{Sequence: batch.GetSequence()}}
		}
		if err := stream.Send(response); err != nil {
			return err
		}
	}
}

func TestAPeerThatGivesNoVerdictLeavesTheFateUnknown(t *testing.T) {
	server, listener := grpc.NewServer(), testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	pb.RegisterConnectorServiceServer(server, earlierRelease{})
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	s := newSender(t)
	w := s.wire("space_packet", listener.Addr().String())
	s.run(w.Run)
	fates := offerTracked(w, time.Now().Add(time.Hour)).Await(t, 1)
	testkit.Equal(t, "the fate", fates, []pb.Fate{pb.Fate_FATE_UNKNOWN})
}

func TestATelecommandIsNotSentOnlyIfNoBranchMayHaveSentIt(t *testing.T) {
	for want, branches := range map[pb.Fate][]pb.Fate{
		pb.Fate_FATE_UNROUTED: {wire.NoFate},
		pb.Fate_FATE_EXPIRED:  {wire.NoFate, pb.Fate_FATE_EXPIRED, pb.Fate_FATE_UNROUTED},
		pb.Fate_FATE_UNKNOWN:  {pb.Fate(99), pb.Fate_FATE_EXPIRED},
		pb.Fate_FATE_WRITTEN:  {pb.Fate_FATE_UNKNOWN, pb.Fate_FATE_WRITTEN, pb.Fate_FATE_DROPPED},
	} {
		var fates []pb.Fate
		tracker := wire.NewTracker(func(fate pb.Fate) { fates = append(fates, fate) })
		for _, fate := range branches {
			tracker.Branch().Conclude(fate)
		}
		tracker.Conclude(wire.NoFate)
		testkit.Equal(t, "the fate", fates, []pb.Fate{want})
	}
}
