package replay

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// startPatience is how long a service may take to appear, and lostPatience to come back.
	startPatience = 5 * time.Second
	lostPatience  = 30 * time.Second
	downCheck     = 100 * time.Millisecond
)

// service is an ordinary wire that never drops.
type service struct {
	wire     *wire.Wire
	source   wire.Source
	deadline time.Duration
	settled  chan struct{}
	stop     context.CancelFunc
	running  sync.WaitGroup
}

// ToService returns a destination that delivers to the service at an address.
func ToService(ctx context.Context, address string, credentials *access.Config, deadline time.Duration, log *slog.Logger) (Destination, error) {
	if err := takesPackets(ctx, address, credentials); err != nil {
		return nil, err
	}
	options, err := credentials.DialOptions(address)
	if err != nil {
		return nil, err
	}
	s := &service{deadline: deadline, settled: make(chan struct{})}
	s.source = wire.Source{Window: wire.NewWindow(wire.DefaultBytes), Ticket: wire.NewTicket(func() { close(s.settled) })}
	s.wire = wire.New(wire.Target{Connector: component.SpacePacket, Peer: address}, wire.Config{
		Sender: "replay", Bytes: wire.DefaultBytes, Deadline: deadline, DownAfter: lostPatience, Patient: true,
		Dial: options, Log: log, Ended: func(wire.Ending) {}, // Finish reports the counts.
	})
	ctx, s.stop = context.WithCancel(ctx)
	s.running.Go(func() { s.wire.Run(ctx) })
	return s, nil
}

// takesPackets fails early, with the reason, for a service that would never acknowledge.
func takesPackets(ctx context.Context, address string, credentials *access.Config) error {
	c, err := client.New(address, credentials)
	if err != nil {
		return err
	}
	defer c.Close()
	var description *pb.DescribeResponse
	var failure *client.Error
	began := time.Now()
	client.Retry(ctx, func() bool {
		description, err = c.Describe(ctx, true)
		return !errors.As(err, &failure) || failure.Code != codes.Unavailable || time.Since(began) > startPatience
	})
	takes := func(c *pb.ConnectorStatus) bool {
		return c.GetName() == component.SpacePacket.String() && c.GetDirection() == pb.Direction_DIRECTION_INVOKEE
	}
	switch {
	case errors.As(err, &failure) && failure.Code == codes.Unimplemented:
		return nil // A user's own invokee need not describe itself.
	case err == nil && ctx.Err() == nil && !slices.ContainsFunc(description.GetConnectors(), takes):
		return fmt.Errorf("%s is a %s, which takes no packets: give --to the address of another service", address, description.GetComponent())
	}
	return errors.Join(err, ctx.Err())
}

// await calls wait until it succeeds, looking between calls at whether the peer is gone.
func (s *service) await(ctx context.Context, wait func(context.Context) error) error {
	for ctx.Err() == nil {
		brief, cancel := context.WithTimeout(ctx, downCheck)
		err := wait(brief)
		if cancel(); err == nil {
			return nil
		}
		status := s.wire.Status()
		if status.GetState() == pb.WireState_WIRE_STATE_DOWN || s.wire.Refused() {
			return fmt.Errorf("%s: %s; %d packets were acknowledged", status.GetAddress(), status.GetError(), status.GetCounts().GetAcknowledged())
		}
	}
	return ctx.Err()
}

func (s *service) Send(ctx context.Context, packets []byte) error {
	if s.source.Window.Full() {
		if err := s.await(ctx, s.source.Window.Wait); err != nil {
			return err
		}
	}
	s.wire.Offer(packets, time.Now().Add(s.deadline), s.source)
	return nil
}

func (s *service) Finish(ctx context.Context) error {
	s.source.Ticket.Release()
	err := s.await(ctx, func(ctx context.Context) error {
		select {
		case <-s.settled:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	})
	if counts := s.wire.Status().GetCounts(); err == nil && counts.GetAcknowledged() != counts.GetOffered() {
		return fmt.Errorf("%d telecommands expired and %d have an unknown fate: raise --deadline or lower --rate", counts.GetExpired(), counts.GetUnknown())
	}
	return err
}

func (s *service) Close() {
	s.stop()
	s.running.Wait()
}
