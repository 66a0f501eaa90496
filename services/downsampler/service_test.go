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
	list := testkit.File(t, t.TempDir(), "list.yaml", `downsampled_packets:
- {apid: 0x0B, filter_factor: 10, packet_name: Attitude, description: Thinned.}
`)
	service := pb.NewDownsamplerServiceClient(servicetest.Start(t, Component, "--filters", list, "--filter", "3:0"))
	set := func(apid uint32, factor *uint32) codes.Code {
		request := &pb.ModifyFilterFactorRequest{Apid: apid, FilterFactor: factor}
		_, err := service.ModifyFilterFactor(t.Context(), request)
		return status.Code(err)
	}
	five := new(uint32(5))
	testkit.Equal(t, "a listed APID", set(11, five), codes.OK)
	testkit.Equal(t, "one that is not listed", set(12, five), codes.NotFound)
	testkit.Equal(t, "one past 11 bits", set(2048, five), codes.InvalidArgument)
	testkit.Equal(t, "one past 16 bits", set(65536+11, five), codes.InvalidArgument)
	testkit.Equal(t, "a factor past 16 bits", set(11, new(uint32(65536))), codes.InvalidArgument)
	testkit.Equal(t, "no factor", set(11, nil), codes.InvalidArgument)

	var got []string
	for _, f := range testkit.Must(service.ListFilters(t.Context(), new(pb.ListFiltersRequest))).GetFilters() {
		line := fmt.Sprint(f.GetApid(), f.GetFilterFactor(), f.GetConfiguredFactor(), " ", f.GetDataProduct())
		got = append(got, line)
	}
	testkit.Equal(t, "the list", got, []string{"3 0 0 Apid_3_Filter_Factor", "11 5 10 Attitude_Filter_Factor"})
}

func TestADuplicateAPIDIsAConfigurationError(t *testing.T) {
	_, err := servicetest.Try(t, Component, host.Process{}, "--filter=3:1", "--filter=3:2")
	testkit.Says(t, err, "APID 3 is a duplicate")
	list := testkit.File(t, t.TempDir(), "list.yaml", `downsampled_packets:
- {apid: 3, filter_factor: 1}
- {apid: 4000, filter_factor: 1}
- {apid: 5, factor: 1}
`)
	_, err = servicetest.Try(t, Component, host.Process{}, "--filter=3:1", "--filters", list)
	testkit.Says(t, err,
		"list.yaml:2: ...APID 3 is a duplicate",
		`list.yaml:3: apid: "4000"`,
		"list.yaml:4: ...did you mean filter_factor?")
}

func TestBytesThatDisagreeWithTheLengthField(t *testing.T) {
	s := servicetest.Start(t, Component)
	_, err := s.SendPacket(t.Context(), s.Status(), testkit.Hex(testkit.A, "00"))
	testkit.Says(t, err, "5 data bytes and its header declares 4")
	testkit.Equal(t, "refused", s.Counter("refused_inputs"), 1)
	testkit.Equal(t, "passed", s.Counter("passed_packets"), 0)
}
