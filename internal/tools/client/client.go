// Package client calls a service through its public API, for the command line and the console.
package client

import (
	"context"
	"fmt"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/service/grpcdial"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// Timeout bounds a call that only reads.
	Timeout    = 5 * time.Second
	retryPause = 300 * time.Millisecond
)

// Client is a connection to one service. Its errors name the address, the cause and the fix.
type Client struct {
	*grpc.ClientConn
	Address string
}

// New returns a client, which connects on first use.
func New(address string, credentials *access.Config) (*Client, error) {
	options, err := credentials.DialOptions(address)
	if err != nil {
		return nil, err
	}
	conn, err := grpcdial.New(address, options...)
	return &Client{conn, address}, err
}

// Error is a call that failed.
type Error struct {
	Address string
	Code    codes.Code
	Cause   error
}

func (e *Error) Error() string { return fmt.Sprintf("%s: %v", e.Address, e.Cause) }

// Explain turns the error of an RPC into an *Error. nil stays nil.
func (c *Client) Explain(err error) error {
	if err == nil {
		return nil
	}
	return &Error{c.Address, status.Code(err), grpcdial.Explain(err)}
}

// Describe returns the service's description, or with statusOnly the part that changes.
func (c *Client) Describe(ctx context.Context, statusOnly bool) (*pb.DescribeResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	description, err := pb.NewComponentServiceClient(c).Describe(ctx, &pb.DescribeRequest{StatusOnly: statusOnly})
	return description, c.Explain(err)
}

// Link returns a bridge's link, and nil for any other service.
func (c *Client) Link(ctx context.Context, service *pb.DescribeResponse) (*pb.GetLinkStatusResponse, error) {
	if service.GetGrpcService() != pb.SerialBridgeService_ServiceDesc.ServiceName {
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()
	link, err := pb.NewSerialBridgeServiceClient(c).GetLinkStatus(ctx, new(pb.GetLinkStatusRequest))
	return link, c.Explain(err)
}

// Healthy returns an error unless the service is serving.
func (c *Client) Healthy(ctx context.Context) error {
	response, err := grpc_health_v1.NewHealthClient(c).Check(ctx, new(grpc_health_v1.HealthCheckRequest))
	if err == nil && response.GetStatus() != grpc_health_v1.HealthCheckResponse_SERVING {
		err = status.Error(codes.Unavailable, "the service is stopping")
	}
	return c.Explain(err)
}

// Watch gives each message to seen until the stream or ctx ends.
func (c *Client) Watch(ctx context.Context, request *pb.WatchRequest, seen func(*pb.WatchResponse)) error {
	stream, err := pb.NewComponentServiceClient(c).Watch(ctx, request)
	for err == nil {
		var response *pb.WatchResponse
		if response, err = stream.Recv(); err == nil {
			seen(response)
		}
	}
	return c.Explain(err)
}

// Retry calls attempt again and again, with a short pause between, until it returns true or ctx ends.
func Retry(ctx context.Context, attempt func() (done bool)) {
	for ctx.Err() == nil && !attempt() {
		_ = timing.Sleep(ctx, retryPause)
	}
}
