// Package downsampler passes one space packet in N for each listed APID, as
// Adamant's CCSDS Downsampler does. Start with packet, in core.go. filters.go reads the list.
package downsampler

import (
	"context"
	"math"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Component is the downsampler.
var Component = &host.Component{
	Name:     "downsampler",
	Summary:  "Pass one packet in N for each listed APID",
	Example:  "--filter 11:10 --connect space_packet=127.0.0.1:7006",
	Service:  pb.DownsamplerService_ServiceDesc.ServiceName,
	Port:     7004,
	IDBase:   1000,
	Invokees: []component.Connector{component.SpacePacket, component.Command},
	Invokers: []component.Connector{
		component.SpacePacket, component.CommandResponse, component.Event, component.DataProduct,
	},
	Numbered: []component.Connector{component.Command, component.Event, component.DataProduct},
	Relay:    host.Forwards,
	New:      newService,
}

// FixedProducts is how many data products come before those of the listed APIDs.
const FixedProducts = int(firstFactorProduct)

type service struct {
	pb.UnimplementedDownsamplerServiceServer
	list  filterList
	paths []string
	host  *host.Host
	core  *downsampler
}

func newService(set *settings.Set) host.Instance {
	s := new(service)
	set.Repeated("filter", "an APID to thin, as `APID:FACTOR`; factor 0 passes nothing", s.list.parse)
	set.Paths(&s.paths, "filters", "a `FILE` with Adamant's list of downsampled_packets")
	return s
}

func (s *service) Prepare(notice func(string)) (component.Lists, error) {
	var problems, notices textfile.Problems
	for _, path := range s.paths {
		s.list.read(path, &problems, &notices)
	}
	for _, line := range notices.Lines() {
		notice(line)
	}
	s.list.sort()
	return listsFor(s.list.filters), problems.Err()
}

func (s *service) Start(h *host.Host) error {
	s.host = h
	s.core = newCore(h.Outputs, h.Catalog, s.list.filters)
	h.Invokee(component.SpacePacket, h.Passive(s.core.packet))
	h.Invokee(component.Command, h.PassiveCommands(s.core.Execute))
	h.Counter("passed_packets", "Packets that were passed on.", func() uint64 { return s.core.passed })
	h.Counter("filtered_packets", "Packets that were held back.", func() uint64 { return s.core.filtered })
	h.Turn(nil, s.core.setUp)
	pb.RegisterDownsamplerServiceServer(h.Server, s)
	return nil
}

func (s *service) StreamPackets(stream pb.DownsamplerService_StreamPacketsServer) error {
	return s.host.StreamPackets(stream)
}

func (s *service) StreamCommands(stream pb.DownsamplerService_StreamCommandsServer) error {
	return s.host.StreamCommands(stream)
}

func (s *service) ModifyFilterFactor(
	ctx context.Context, request *pb.ModifyFilterFactorRequest,
) (*pb.ModifyFilterFactorResponse, error) {
	if request.FilterFactor == nil {
		return nil, status.Error(codes.InvalidArgument,
			"filter_factor is missing: give it, as 0 if the APID should pass nothing")
	}
	if max(request.GetApid(), request.GetFilterFactor()) > math.MaxUint16 {
		return nil, status.Error(codes.InvalidArgument, "give an apid of 0 to 2047 and a filter_factor of 0 to 65535")
	}
	args := packed.FilterFactorCommand{
		APID:         packed.APID(request.GetApid()),
		FilterFactor: uint16(request.GetFilterFactor()),
	}
	notListed := status.Errorf(codes.NotFound,
		"APID %d is not listed: start the downsampler with --filter %[1]d:1", args.APID)
	outputs, err := s.host.Execute(ctx, modifyFilterFactor, args.Append(nil), notListed)
	return &pb.ModifyFilterFactorResponse{Outputs: outputs}, err
}

func (s *service) ListFilters(context.Context, *pb.ListFiltersRequest) (*pb.ListFiltersResponse, error) {
	response := new(pb.ListFiltersResponse)
	s.host.Inspect(func() {
		for _, f := range s.list.filters {
			response.Filters = append(response.Filters, &pb.Filter{
				Apid:             new(uint32(f.apid)),
				FilterFactor:     new(uint32(s.core.cadences[f.apid].factor)),
				ConfiguredFactor: new(uint32(f.factor)),
				DataProduct:      f.productName(),
			})
		}
	})
	return response, nil
}
