package console

import (
	"context"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// Values are sampled at the service, so a fast replay costs the console no more than a slow board.
	frameEvery  = 250 * time.Millisecond
	statusEvery = time.Second
	logLength   = 1000
)

// bench is the latest of all that the services have said. Each change takes the next serial number.
type bench struct {
	services []*service

	mu     sync.Mutex
	serial uint64
	log    []logLine
}

type service struct {
	*client.Client
	index int

	description *pb.DescribeResponse // nil until it has answered
	described   uint64
	state       state
	stated      uint64
	values      map[uint32]reading
}

// state is what changes about a service, apart from its outputs.
type state struct {
	failure string // why it cannot be reached
	status  *pb.DescribeResponse
	link    *pb.GetLinkStatusResponse
	history *pb.ListHistoryResponse
}

type reading struct {
	values []*pb.Value
	at     time.Time
	serial uint64
}

func (b *bench) change(do func(serial uint64)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.serial++
	do(b.serial)
}

// follow keeps one service's part up to date until it stops answering or ctx ends.
func (b *bench) follow(ctx context.Context, s *service) {
	description, err := s.Describe(ctx, false)
	if err == nil {
		b.change(func(serial uint64) {
			if s.description.GetInstanceId() != description.GetInstanceId() {
				s.description, s.described, s.values = description, serial, map[uint32]reading{}
			}
		})
		ctx, cancel := context.WithCancelCause(ctx)
		var poller sync.WaitGroup
		poller.Go(func() { cancel(b.poll(ctx, s)) })
		cancel(s.Watch(ctx, &pb.WatchRequest{
			Connectors:     []string{component.Event.String(), component.DataProduct.String(), component.CommandResponse.String(), present.ReportConnector},
			SampleInterval: durationpb.New(frameEvery),
		}, func(response *pb.WatchResponse) { b.take(s, response) }))
		poller.Wait()
		err = context.Cause(ctx)
	}
	b.change(func(serial uint64) {
		if s.state.failure == "" && s.description != nil {
			b.note(s, serial, logLine{Kind: "console", Text: "lost: " + err.Error(), Alert: true})
		}
		s.state.failure, s.stated = err.Error(), serial
	})
}

func (b *bench) poll(ctx context.Context, s *service) (err error) {
	for ; err == nil; err = timing.Sleep(ctx, statusEvery) {
		var next state
		if next.status, err = s.Describe(ctx, true); err == nil {
			next.link, err = s.Link(ctx, next.status)
		}
		if err == nil && next.status.GetGrpcService() == pb.ParamStoreService_ServiceDesc.ServiceName {
			next.history, err = s.History(ctx)
		}
		if err != nil {
			return err
		}
		b.change(func(serial uint64) {
			if s.state.failure != "" && s.state.status != nil {
				b.note(s, serial, logLine{Kind: "console", Text: "is back"})
			}
			s.state, s.stated = next, serial
		})
	}
	return err
}

func (b *bench) take(s *service, response *pb.WatchResponse) {
	now, missed := time.Now(), response.GetMissed()
	var lines []logLine
	for _, output := range response.GetOutputs() {
		switch status := output.GetCommandResponse().GetStatus(); {
		case output.GetDataProduct() != nil || status == pb.CommandStatus_COMMAND_STATUS_REGISTER:
		case len(lines) == linesPerMessage:
			missed++
		default:
			lines = append(lines, lineOf(output))
		}
	}
	b.change(func(serial uint64) {
		for _, output := range response.GetOutputs() {
			if p := output.GetDataProduct(); p != nil {
				s.values[p.GetId()] = reading{p.GetValues(), now.Add(-p.GetAge().AsDuration()), serial}
			}
		}
		for _, line := range lines {
			b.note(s, serial, line)
		}
		if missed > 0 {
			b.note(s, serial, missedLine(missed))
		}
	})
}

func (b *bench) note(s *service, serial uint64, line logLine) {
	line.Service, line.Time, line.serial = s.description.GetName(), time.Now().UnixMilli(), serial
	b.log = append(b.log[max(len(b.log)-logLength+1, 0):], line)
}
