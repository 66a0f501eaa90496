// Package depacketizer checks LASP telecommand packets and turns them into
// commands, as Adamant's CCSDS Command Depacketizer does. Start with packet, in core.go.
package depacketizer

import (
	"context"
	"math"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Component is the depacketizer.
var Component = &host.Component{
	Name:     "depacketizer",
	Summary:  "Check telecommand packets and turn them into commands",
	Example:  "--connect command=127.0.0.1:7004 --connect packet=127.0.0.1:7006",
	Service:  pb.DepacketizerService_ServiceDesc.ServiceName,
	Port:     7001,
	IDBase:   100,
	Invokees: []component.Connector{component.SpacePacket, component.Command},
	Invokers: []component.Connector{
		component.Command, component.CommandResponse, component.Event, component.DataProduct, component.Packet,
	},
	Numbered: []component.Connector{component.Command, component.Event, component.DataProduct, component.Packet},
	Relay:    host.Rejects,
	New:      newService,
}

type service struct {
	pb.UnimplementedDepacketizerServiceServer
	options
	host *host.Host
}

func newService(set *settings.Set) host.Instance {
	s := &service{options: options{maxData: packed.DefaultDataSize, maxArgs: packed.MaxArgsSize}}
	set.Size(&s.maxData, "max-data-bytes", packed.MinTelecommandData, packed.MaxDataSize,
		"the `SIZE` of the longest data field that is taken")
	set.Int(&s.maxArgs, "max-argument-bytes", 0, packed.MaxArgsSize, "the most argument bytes in a command, `N`")
	set.Int(&s.source, "source-id", 0, math.MaxUint16, "the source id of the commands, `N`")
	return s
}

func (*service) Prepare(func(string)) (component.Lists, error) { return lists, nil }

func (s *service) Start(h *host.Host) error {
	s.host = h
	d := newCore(h.Outputs, h.Catalog, s.options)
	h.Invokee(component.SpacePacket, h.Passive(d.packet))
	h.Invokee(component.Command, h.PassiveCommands(d.Execute))
	h.Counter("accepted_packets", "Packets that became commands.", func() uint64 { return d.totalAccepted })
	h.Counter("rejected_packets", "Packets that failed a check.", func() uint64 { return d.totalRejected })
	h.Turn(nil, d.setUp)
	pb.RegisterDepacketizerServiceServer(h.Server, s)
	return nil
}

func (s *service) StreamPackets(stream pb.DepacketizerService_StreamPacketsServer) error {
	return s.host.StreamPackets(stream)
}

func (s *service) StreamCommands(stream pb.DepacketizerService_StreamCommandsServer) error {
	return s.host.StreamCommands(stream)
}

func (s *service) ResetCounts(ctx context.Context, _ *pb.ResetCountsRequest) (*pb.ResetCountsResponse, error) {
	outputs, err := s.host.Execute(ctx, resetCounts, nil, status.Error(codes.Internal, "Reset_Counts failed"))
	return &pb.ResetCountsResponse{Outputs: outputs}, err
}
