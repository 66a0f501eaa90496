package extractor

import (
	"fmt"
	"testing"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestListProducts(t *testing.T) {
	s := servicetest.Start(t, Component, "--definitions=testdata/models/sample.extracted_products.yaml")
	response := testkit.Must(pb.NewExtractorServiceClient(s).ListProducts(t.Context(), new(pb.ListProductsRequest)))
	var got []string
	for _, p := range response.GetProducts()[:3] {
		item := p.GetItem()
		line := fmt.Sprintln(item.GetId(), item.GetName(), item.GetType().GetName(), p.GetApids(), p.GetPacketTime())
		got = append(got, line)
	}
	testkit.Equal(t, "the first products", got, []string{
		"4000 Counter Packed_U16.T [100] true\n",
		"4001 Flag Packed_Byte.T [100] false\n",
		"4002 Wide Packed_U32.T [200] false\n",
	})
}

// The service's typed values are compared, so this covers the core and the decoding that a client sees.
func TestTheServiceGivesTheReferenceValues(t *testing.T) {
	for _, c := range []struct {
		mission, file string
		flags         []string
	}{
		{mission: "jpss", file: "xtce.xml"},
		{mission: "jpss", file: "fields.csv", flags: []string{"--apid=11"}},
		{mission: "jpss", file: "jpss.extracted_products.yaml"},
		{mission: "ctim", file: "xtce.xml"},
		{mission: "idex", file: "xtce.xml"},
	} {
		t.Run(c.mission+"/"+c.file, func(t *testing.T) {
			t.Parallel()
			definitions := testkit.Capture(t, c.mission, c.file)
			s := servicetest.Start(t, Component, append(c.flags, "--definitions", definitions)...)
			stream := testkit.Must(pb.NewExtractorServiceClient(s).StreamPackets(t.Context()))
			packets := testkit.CapturedPackets(t, c.mission)
			series := testkit.Series{}
			go func() {
				for _, packet := range packets {
					_ = stream.Send(&pb.StreamPacketsRequest{Packed: &pb.StreamPacketsRequest_Data{Data: packet}})
				}
			}()
			for _, packet := range packets {
				for _, output := range testkit.Must(stream.Recv()).GetOutputs() {
					v := output.GetDataProduct().GetValues()[0]
					value := float64(v.GetUnsigned()) + float64(v.GetSigned()) + v.GetFloat() // Only one is set.
					series.Add(int(packed.APIDOf(packet)), output.GetName(), value)
				}
			}
			series.Compare(t, c.mission)
		})
	}
}

func serve(t *testing.T, definitions string, flags ...string) *servicetest.Service {
	path := testkit.File(t, t.TempDir(), "definitions", definitions)
	return servicetest.Start(t, Component, append(flags, "--definitions", path)...)
}

// outputsOf sends some packets, and returns all that they cause.
func outputsOf(t *testing.T, s *servicetest.Service, packets ...[]byte) (outputs []*pb.Output) {
	stream := testkit.Must(pb.NewExtractorServiceClient(s).StreamPackets(t.Context()))
	for _, packet := range packets {
		testkit.OK(t, stream.Send(&pb.StreamPacketsRequest{Packed: &pb.StreamPacketsRequest_Data{Data: packet}}))
		outputs = append(outputs, testkit.Must(stream.Recv()).GetOutputs()...)
	}
	testkit.OK(t, stream.CloseSend())
	return outputs
}

const word = "name,data_type,bit_length,apid\nWord,uint,16,1\n"

func TestSegmentsAreJoinedAndLossesAreCounted(t *testing.T) {
	s := serve(t, word, "--segments=join", "--segment-skip=1")
	outputs := outputsOf(t, s,
		testkit.Segment(1, packed.FirstSegment, 0, []byte{9}),
		testkit.Segment(1, packed.LastSegment, 2, []byte{0xEE, 9}),
		testkit.Segment(1, packed.FirstSegment, 3, []byte{1}),
		testkit.Segment(1, packed.LastSegment, 4, []byte{0xEE, 2}),
		testkit.Segment(1, packed.FirstSegment, 5, []byte{9}))
	testkit.Equal(t, "the outputs", len(outputs), 1)
	testkit.Says(t, servicetest.Lines(outputs), "Word = 258")
	totals := []uint64{s.Counter("joined_wholes"), s.Counter("lost_wholes"), s.Counter("discarded_segments")}
	testkit.Equal(t, "the totals", totals, []uint64{1, 1, 2})

	s.Stop()
	testkit.Says(t, s.Log, "whole is lost...sequence=0...out of order", "sequence=5...ended before the last segment")
}

func TestSegmentsThatAreNotJoinedAreToldOf(t *testing.T) {
	s := serve(t, word)
	outputs := outputsOf(t, s, testkit.Segment(1, packed.LastSegment, 0, []byte{1, 2}))
	testkit.Says(t, servicetest.Lines(outputs), "Word = 258")
	testkit.Equal(t, "the segments", s.Counter("unjoined_segments"), 1)
	s.Log.Await(t, "decoded as if they were whole...--segments join")
}

func TestDoubtfulPacketsAreCountedAndLoggedWithNoEvent(t *testing.T) {
	s := serve(t, testkit.TwoMatchesAndAFault)
	outputs := outputsOf(t, s, testkit.SpacePacket(1, 0, []byte{5, 8}), testkit.SpacePacket(1, 1, []byte{99, 9}))
	testkit.Equal(t, "the outputs", len(outputs), 2)
	testkit.Says(t, servicetest.Lines(outputs), "Kind = 5", "Level = 8")
	totals := []uint64{s.Counter("ambiguous_packets"), s.Counter("unloaded_packets"), s.Counter("undefined_packets")}
	testkit.Equal(t, "the totals", totals, []uint64{1, 1, 0})
	s.Log.Await(t, "more than one definition...Low, High")
	s.Log.Await(t, "could not be loaded...definition=Broken")
}

func TestAPacketWithNoSecondaryHeaderHasTheTimeOfItsArrival(t *testing.T) {
	s := serve(t, word, "--time=cuc,coarse=2,fine=0,epoch=gps")
	bare := testkit.SpacePacket(1, 0, []byte{1, 2})
	stamped := testkit.SpacePacket(1, 1, []byte{1, 2})
	stamped[0] |= 0x08
	var seconds []uint32
	for _, output := range outputsOf(t, s, bare, stamped) {
		seconds = append(seconds, output.GetDataProduct().GetTime().GetSeconds())
	}
	testkit.Equal(t, "the first is of this century", seconds[0] > 1e9, true)
	testkit.Equal(t, "the second's time", seconds[1], 258)
}
