package downsampler

import (
	"fmt"
	"testing"

	"go.uber.org/goleak"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestUnaryRPCs(t *testing.T) {
	list := testkit.File(t, t.TempDir(), "list.yaml", "downsampled_packets:\n- {apid: 0x0B, filter_factor: 10, packet_name: Attitude, description: Thinned.}\n")
	service := pb.NewDownsamplerServiceClient(servicetest.Start(t, Component, "--filters", list, "--filter", "3:0"))
	set := func(apid uint32, factor *uint32) codes.Code {
		_, err := service.ModifyFilterFactor(t.Context(), &pb.ModifyFilterFactorRequest{Apid: apid, FilterFactor: factor})
		return status.Code(err)
	}
	five := new(uint32(5))
	testkit.Equal(t, "the codes", []codes.Code{set(11, five), set(12, five), set(2048, five), set(65536+11, five), set(11, new(uint32(65536))), set(11, nil)},
		[]codes.Code{codes.OK, codes.NotFound, codes.InvalidArgument, codes.InvalidArgument, codes.InvalidArgument, codes.InvalidArgument})

	var got []string
	for _, f := range testkit.Must(service.ListFilters(t.Context(), new(pb.ListFiltersRequest))).GetFilters() {
		got = append(got, fmt.Sprint(f.GetApid(), f.GetFilterFactor(), f.GetConfiguredFactor(), " ", f.GetDataProduct()))
	}
	testkit.Equal(t, "the list", got, []string{"3 0 0 Apid_3_Filter_Factor", "11 5 10 Attitude_Filter_Factor"})
}

func TestADuplicateAPIDIsAConfigurationError(t *testing.T) {
	_, err := servicetest.Try(t, Component, host.Process{}, "--filter=3:1", "--filter=3:2")
	testkit.Says(t, err, "APID 3 is a duplicate")
	list := testkit.File(t, t.TempDir(), "list.yaml", "downsampled_packets:\n- {apid: 3, filter_factor: 1}\n- {apid: 4000, filter_factor: 1}\n- {apid: 5, factor: 1}\n")
	_, err = servicetest.Try(t, Component, host.Process{}, "--filter=3:1", "--filters", list)
	testkit.Says(t, err, "list.yaml:2: ...APID 3 is a duplicate", `list.yaml:3: apid: "4000"`, "list.yaml:4: ...did you mean filter_factor?")
}

func TestBytesThatDisagreeWithTheLengthField(t *testing.T) {
	s := servicetest.Start(t, Component)
	_, err := s.SendPacket(t.Context(), s.Status(), testkit.Hex(testkit.A, "00"))
	testkit.Says(t, err, "5 data bytes and its header declares 4")
	testkit.Equal(t, "refused and passed", []uint64{s.Counter("refused_inputs"), s.Counter("passed_packets")}, []uint64{1, 0})
}
