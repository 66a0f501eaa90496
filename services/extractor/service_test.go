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
	var got []string
	for _, p := range testkit.Must(pb.NewExtractorServiceClient(s).ListProducts(t.Context(), new(pb.ListProductsRequest))).GetProducts()[:3] {
		got = append(got, fmt.Sprintln(p.GetItem().GetId(), p.GetItem().GetName(), p.GetItem().GetType().GetName(), p.GetApids(), p.GetPacketTime()))
	}
	testkit.Equal(t, "the first products", got, []string{"4000 Counter Packed_U16.T [100] true\n", "4001 Flag Packed_Byte.T [100] false\n", "4002 Wide Packed_U32.T [200] false\n"})
}

// The service's typed values are compared, so this covers the core and the decoding that a client sees.
func TestTheServiceGivesTheReferenceValues(t *testing.T) {
	for _, c := range [][]string{{"jpss", "xtce.xml"}, {"jpss", "fields.csv", "--apid=11"}, {"jpss", "jpss.extracted_products.yaml"}, {"ctim", "xtce.xml"}, {"idex", "xtce.xml"}} {
		t.Run(c[0]+"/"+c[1], func(t *testing.T) {
			t.Parallel()
			s, series := servicetest.Start(t, Component, append(c[2:], "--definitions", testkit.Capture(t, c[0], c[1]))...), testkit.Series{}
			stream, packets := testkit.Must(pb.NewExtractorServiceClient(s).StreamPackets(t.Context())), testkit.CapturedPackets(t, c[0])
			go func() {
				for _, packet := range packets {
					_ = stream.Send(&pb.StreamPacketsRequest{Packed: &pb.StreamPacketsRequest_Data{Data: packet}})
				}
			}()
			for _, packet := range packets {
				for _, output := range testkit.Must(stream.Recv()).GetOutputs() {
					v := output.GetDataProduct().GetValues()[0]
					series.Add(int(packed.APIDOf(packet)), output.GetName(), float64(v.GetUnsigned())+float64(v.GetSigned())+v.GetFloat())
				}
			}
			series.Compare(t, c[0])
		})
	}
}
