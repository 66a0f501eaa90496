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
)

// bench is the latest of all that the services have said. Each change takes the next serial number.
type bench struct {
	services []*service

	mu     sync.Mutex
	serial uint64
	log    []logLine
}

// service is one service's part of the bench, whose lock guards all that changes here.
type service struct {
	*client.Client
	index int

	description       *pb.DescribeResponse // nil until it has answered
	descriptionSerial uint64
	state             state
	stateSerial       uint64
	values            map[uint32]reading // by the data product's id
}

// state is what changes about a service, apart from its outputs.
type state struct {
	failure string // why it cannot be reached
	status  *pb.DescribeResponse
	link    *pb.GetLinkStatusResponse
	history *pb.ListHistoryResponse
}

// reading is the latest of one data product.
type reading struct {
	values []*pb.Value
	at     time.Time
	serial uint64
}

// change calls do under the lock, with a new serial number.
func (b *bench) change(do func(serial uint64)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.serial++
	do(b.serial)
}

// follow keeps one service's part up to date, across its restarts, until ctx ends.
func (b *bench) follow(ctx context.Context, s *service) {
	client.Retry(ctx, func() (done bool) {
		cause := b.followUntilLost(ctx, s)
		b.setLost(s, cause)
		return false
	})
}

// followUntilLost watches a service's outputs and polls its state. It returns why one of them ended.
func (b *bench) followUntilLost(ctx context.Context, s *service) error {
	description, err := s.Describe(ctx, false)
	if err != nil {
		return err
	}
	b.setDescription(s, description)

	ctx, cancel := context.WithCancelCause(ctx)
	var poller sync.WaitGroup
	poller.Go(func() {
		err := b.poll(ctx, s)
		cancel(err)
	})
	request := &pb.WatchRequest{
		Connectors: []string{
			component.Event.String(),
			component.DataProduct.String(),
			component.CommandResponse.String(),
			present.ReportConnector,
		},
		SampleInterval: durationpb.New(frameEvery),
	}
	err = s.Watch(ctx, request, func(response *pb.WatchResponse) { b.addOutputs(s, response) })
	cancel(err)
	poller.Wait()
	return context.Cause(ctx)
}

// poll asks for a service's state until that fails or ctx ends.
func (b *bench) poll(ctx context.Context, s *service) error {
	for {
		latest, err := s.askState(ctx)
		if err != nil {
			return err
		}
		b.setState(s, latest)
		if err := timing.Sleep(ctx, statusEvery); err != nil {
			return err
		}
	}
}

func (s *service) askState(ctx context.Context) (latest state, err error) {
	latest.status, err = s.Describe(ctx, true)
	if err != nil {
		return state{}, err
	}
	latest.link, err = s.Link(ctx, latest.status)
	if err != nil {
		return state{}, err
	}
	if latest.status.GetGrpcService() == pb.ParamStoreService_ServiceDesc.ServiceName {
		latest.history, err = s.History(ctx)
	}
	return latest, err
}

// setDescription forgets a service's values if it has restarted, since their ids may have changed.
func (b *bench) setDescription(s *service, description *pb.DescribeResponse) {
	b.change(func(serial uint64) {
		if s.description.GetInstanceId() == description.GetInstanceId() {
			return
		}
		s.description = description
		s.descriptionSerial = serial
		s.values = map[uint32]reading{}
	})
}

func (b *bench) setState(s *service, latest state) {
	b.change(func(serial uint64) {
		wasLost := s.state.failure != "" && s.state.status != nil
		if wasLost {
			b.addLine(s, serial, logLine{Kind: consoleKind, Text: "is back"})
		}
		s.state = latest
		s.stateSerial = serial
	})
}

func (b *bench) setLost(s *service, cause error) {
	b.change(func(serial uint64) {
		wasUp := s.state.failure == "" && s.description != nil
		if wasUp {
			b.addLine(s, serial, logLine{Kind: consoleKind, Text: "lost: " + cause.Error(), Alert: true})
		}
		s.state.failure = cause.Error()
		s.stateSerial = serial
	})
}

func (b *bench) addOutputs(s *service, response *pb.WatchResponse) {
	now := time.Now()
	lines := linesOf(response)
	b.change(func(serial uint64) {
		for _, output := range response.GetOutputs() {
			if p := output.GetDataProduct(); p != nil {
				at := now.Add(-p.GetAge().AsDuration())
				s.values[p.GetId()] = reading{values: p.GetValues(), at: at, serial: serial}
			}
		}
		for _, line := range lines {
			b.addLine(s, serial, line)
		}
	})
}

// addLine adds to the log, whose oldest line gives way when it is full. The caller holds the lock.
func (b *bench) addLine(s *service, serial uint64, line logLine) {
	line.Service = s.description.GetName()
	line.Time = time.Now().UnixMilli()
	line.serial = serial
	if len(b.log) == logLength {
		b.log = b.log[1:]
	}
	b.log = append(b.log, line)
}
