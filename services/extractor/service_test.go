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
