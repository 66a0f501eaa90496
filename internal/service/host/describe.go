package host

import (
	"context"
	"fmt"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/system"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

type counter struct {
	name, help string
	read       func() uint64
}

// Counter adds a total to Describe and the metrics. read is called between turns.
func (h *Host) Counter(name, help string, read func() uint64) {
	h.counters = append(h.counters, counter{name, help, read})
}

type componentService struct {
	pb.UnimplementedComponentServiceServer
	host *Host
}

func (s componentService) Watch(request *pb.WatchRequest, stream pb.ComponentService_WatchServer) error {
	return s.host.hub.Watch(stream.Context(), request, stream.Send)
}

func (s componentService) Describe(_ context.Context, request *pb.DescribeRequest) (*pb.DescribeResponse, error) {
	response, catalog := s.host.Status(), s.host.Catalog
	if !request.GetStatusOnly() {
		response.Commands, response.Events = present.Items(catalog[component.Command]), present.Items(catalog[component.Event])
		response.DataProducts, response.Packets = present.Items(catalog[component.DataProduct]), present.Items(catalog[component.Packet])
	}
	return response, nil
}

// Status returns the part of Describe that changes.
func (h *Host) Status() *pb.DescribeResponse {
	status := &pb.DescribeResponse{Name: h.spec.Name, Component: h.spec.Component.Name, Version: system.Version(),
		GrpcService: h.spec.Component.Service, InstanceId: h.id, Uptime: durationpb.New(time.Since(h.started).Round(time.Millisecond))}
	for _, c := range h.spec.Component.Invokees {
		status.Connectors = append(status.Connectors, &pb.ConnectorStatus{Name: c.String(), Direction: pb.Direction_DIRECTION_INVOKEE, Records: h.taken[c].Load()})
	}
	for _, c := range h.spec.Component.Invokers {
		status.Connectors = append(status.Connectors, &pb.ConnectorStatus{Name: c.String(), Direction: pb.Direction_DIRECTION_INVOKER, Records: h.sent[c].Load()})
	}
	for _, w := range h.wires {
		wire := w.Status()
		if status.Wires = append(status.Wires, wire); wire.GetClockSkew() != nil {
			status.Warnings = append(status.Warnings, fmt.Sprintf(
				"the clock at %s is %v from ours, so commands will expire early or late: synchronise both hosts", wire.GetAddress(), wire.GetClockSkew().AsDuration()))
		}
	}
	if h.router != nil {
		_, conflicts := h.router.Status()
		status.Warnings = append(status.Warnings, conflicts...)
	}
	for _, warner := range h.warners {
		status.Warnings = append(status.Warnings, warner()...)
	}
	h.Inspect(func() {
		for _, c := range h.counters {
			status.Counters = append(status.Counters, &pb.Counter{Name: c.name, Value: c.read()})
		}
	})
	return status
}
