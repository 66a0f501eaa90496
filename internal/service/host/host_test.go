package host_test

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/watch"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAWatchStartsWithTheLatestValuesAndFilters(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component, "--filter=1:2")
	s.Send(testkit.Numbered(1, 0), testkit.Numbered(1, 1), testkit.Numbered(1, 2))
	all := s.Follow(new(pb.WatchRequest))
	some := s.Follow(&pb.WatchRequest{Connectors: []string{"space_packet"}, Apids: []uint32{3}})
	testkit.Says(t, servicetest.Lines(all.Snapshot), "Total_Packets_Filtered = 1", "Total_Packets_Passed = 2")
	named := s.Follow(&pb.WatchRequest{Names: []string{"total_*_passed"}})
	testkit.Equal(t, "the snapshot by name",
		servicetest.Lines(named.Snapshot), "data_product Total_Packets_Passed = 2\n")
	s.Send(testkit.Numbered(2, 0), testkit.Numbered(3, 0))
	testkit.Equal(t, "the APID that passed", some.Await(t, 1)[0].GetSpacePacket().GetApid(), 3)
	testkit.Equal(t, "the size of its snapshot", len(some.Snapshot), 0)
	testkit.Says(t, s.Watch(t.Context(), &pb.WatchRequest{Connectors: []string{"evnet"}}, nil), "did you mean event?")
}

func TestASlowWatcherIsToldHowManyItMissed(t *testing.T) {
	const sent = 400
	s := servicetest.Start(t, downsampler.Component, "--log-level=warn")
	own := testkit.Must(client.New(s.Address, new(access.Config)))
	defer own.Close()
	request := &pb.WatchRequest{Connectors: []string{"space_packet"}}
	stream := testkit.Must(pb.NewComponentServiceClient(own).Watch(t.Context(), request))
	testkit.Must(stream.Recv())
	s.Send(slices.Repeat([][]byte{testkit.SpacePacket(1, 0, make([]byte, 60_000))}, sent)...)
	seen, missed := 0, uint64(0)
	for seen+int(missed) < sent {
		response := testkit.Must(stream.Recv())
		seen += len(response.GetOutputs())
		missed += response.GetMissed()
	}
	if missed == 0 || seen+int(missed) != sent || s.Counter("watch_missed") != missed {
		t.Errorf("of %d, it saw %d and missed %d; the counter says %d", sent, seen, missed, s.Counter("watch_missed"))
	}
}

func TestLimits(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component)
	service := pb.NewDownsamplerServiceClient(s)
	send := func(packet []byte) error {
		stream := testkit.Must(service.StreamPackets(t.Context()))
		_ = stream.Send(&pb.StreamPacketsRequest{Packed: &pb.StreamPacketsRequest_Data{Data: packet}})
		_, err := stream.Recv()
		return err
	}
	testkit.Says(t, send(make([]byte, host.MaxMessageBytes)), "ResourceExhausted...4194304")

	for range watch.MaxWatchers {
		s.Follow(new(pb.WatchRequest))
	}
	testkit.Says(t, s.Watch(t.Context(), new(pb.WatchRequest), nil), "64 watchers are connected already")
	var err error
	for streams := watch.MaxWatchers; err == nil && streams <= host.MaxStreams; streams++ {
		err = send(testkit.Hex(testkit.A))
	}
	testkit.Says(t, err, "256 streams are open already")
}

func TestAPacketWireBecomesSpacePacketsAndCountsAreMetrics(t *testing.T) {
	metrics := testkit.FreeAddress()
	sink := servicetest.Start(t, downsampler.Component)
	seen := sink.Follow(&pb.WatchRequest{Connectors: []string{"space_packet"}})
	store := servicetest.Start(t, paramstore.Component,
		"--table-bytes=8", "--clock=fixed:1000", "--connect=packet="+sink.Address, "--metrics="+metrics)
	testkit.Must(pb.NewParamStoreServiceClient(store).Dump(t.Context(), new(pb.DumpRequest)))
	dump := testkit.Hex(seen.Await(t, 1)[0].GetHex())
	testkit.Equal(t, "the dump's header and time", dump[:14], testkit.Hex("08C8C0000013 000003E800000000"))
	testkit.Equal(t, "the dump's CRC", packed.CRC16(dump), 0)

	store.AwaitCounts(0, wire.Counts{Offered: 1, Acknowledged: 1})
	request := testkit.Must(http.NewRequest(http.MethodGet, "http://"+metrics+"/metrics", nil))
	_, page := testkit.Fetch(t, http.DefaultClient, request)
	testkit.Says(t, page,
		`umbilical_wire_acknowledged_total{connector="packet"...} 1`,
		`umbilical_wire_unknown_total{...} 0`,
		`grpc_server_handled_total{grpc_code="OK",grpc_method="Dump"...} 1`)
}

func TestAWireToAServiceWithNoUseForItSaysSo(t *testing.T) {
	store := servicetest.Start(t, paramstore.Component, "--table-bytes=8")
	s := servicetest.Start(t, downsampler.Component, "--connect=space_packet="+store.Address)
	testkit.Eventually(t, "the cause", func() bool {
		return strings.Contains(s.Wire(0).GetError(), "the paramstore takes no space_packet")
	})
}

// deliver opens a stream as a wire would.
func deliver(t *testing.T, s *servicetest.Service, connector, id string) pb.ConnectorService_DeliverClient {
	stream := testkit.Must(pb.NewConnectorServiceClient(s).Deliver(t.Context()))
	open := &pb.Open{Connector: connector, WireId: id}
	testkit.OK(t, stream.Send(&pb.DeliverRequest{Message: &pb.DeliverRequest_Open{Open: open}}))
	testkit.Must(stream.Recv())
	return stream
}

func TestWhatComesAfterItsDeadlineIsNotExecuted(t *testing.T) {
	for _, c := range []struct {
		service   *servicetest.Service
		connector string
		record    []byte
	}{
		{servicetest.Start(t, downsampler.Component, "--filter=1:1"), "command", testkit.Hex("0000 03E8 04 0001 0005")},
		{servicetest.Start(t, paramstore.Component, "--table-bytes=8"), "command", testkit.Hex("0000 00C8 00")},
		{servicetest.Start(t, downsampler.Component), "space_packet", testkit.Telecommand(1, 7)},
	} {
		before := fmt.Sprint(c.service.Status().GetConnectors()[2:])
		stream := deliver(t, c.service, c.connector, "late")
		passed := timestamppb.New(time.Now().Add(-time.Millisecond))
		batch := &pb.Batch{Sequence: 1, Records: slices.Repeat(c.record, 2), Deadline: passed}
		testkit.OK(t, stream.Send(&pb.DeliverRequest{Message: &pb.DeliverRequest_Batch{Batch: batch}}))
		ack := testkit.Must(stream.Recv()).GetAck()
		for ack.GetSequence() == 0 {
			ack = testkit.Must(stream.Recv()).GetAck()
		}
		testkit.Equal(t, "expired", ack.GetOutcomes()[0].GetExpired(), 2)
		testkit.Equal(t, "the outputs", fmt.Sprint(c.service.Status().GetConnectors()[2:]), before)
	}
}

func TestWiresThatHaveGoneMakeRoomForNewOnes(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component)
	for n := range wire.MaxSessions + 10 {
		stream := deliver(t, s, "space_packet", fmt.Sprint(n))
		err := stream.CloseSend()
		for err == nil {
			_, err = stream.Recv()
		}
		testkit.Equal(t, "how the stream ended", err, io.EOF)
	}
}

func TestStoppingCountsWhatCouldNotBeDelivered(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component, "--connect=space_packet="+testkit.FreeAddress())
	s.Send(testkit.Hex(testkit.A))
	s.Stop()
	testkit.Says(t, s.Log, "wire did not deliver everything...offered=1 acknowledged=0 dropped=1", "msg=stopped")
}
