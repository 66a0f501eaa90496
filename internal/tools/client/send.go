package client

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// askAgainFor is how long a commander is asked for a result again, after the call that sent the command broke.
const askAgainFor = 5 * time.Second

// IsCommander reports whether a service is a commander.
func IsCommander(service *pb.DescribeResponse) bool {
	return service.GetGrpcService() == pb.CommanderService_ServiceDesc.ServiceName
}

// ListCommands returns a commander's commands.
func (c *Client) ListCommands(ctx context.Context, request *pb.ListCommandsRequest) ([]*pb.CommandInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	response, err := pb.NewCommanderServiceClient(c).ListCommands(ctx, request)
	return response.GetCommands(), c.Explain(err)
}

// Encode returns a command's bytes from a commander, which sends nothing.
func (c *Client) Encode(ctx context.Context, request *pb.CommandRequest) (*pb.EncodeResponse, error) {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	response, err := pb.NewCommanderServiceClient(c).Encode(ctx, request)
	return response, c.Explain(err)
}

// Send has a commander send a command at most once, and always returns a result.
//
// If the call breaks, it asks again under the same request id, which sends nothing a second time. The
// request names the instance that commander describes, so one that has restarted and forgotten answers unknown.
func (c *Client) Send(
	ctx context.Context,
	commander *pb.DescribeResponse,
	request *pb.CommandRequest,
) *pb.SendResponse {
	request = proto.CloneOf(request)
	request.InstanceId = commander.GetInstanceId()
	if request.GetRequestId() == "" {
		request.RequestId = rand.Text()
	}
	service := pb.NewCommanderServiceClient(c)
	response, err := service.Send(ctx, request)
	result, known := c.resultOf(response, err)
	if known {
		return result
	}
	asking, cancel := context.WithTimeout(ctx, askAgainFor)
	defer cancel()
	Retry(asking, func() bool {
		response, err := service.Send(asking, request)
		// Only the commander's own word counts now. That this call was refused says nothing of the first.
		answer := answerIn(response, err)
		if answer != nil {
			result = answer
		}
		return answer != nil
	})
	return result
}

// SendWhole has a bridge or a commander write a whole packet at most once, and always returns a result.
func (c *Client) SendWhole(
	ctx context.Context, service *pb.DescribeResponse, packet []byte, confirm bool,
) *pb.SendResponse {
	if IsCommander(service) {
		return c.Send(ctx, service, &pb.CommandRequest{Hex: hex.EncodeToString(packet), Confirm: confirm})
	}
	request := &pb.SendPacketRequest{Hex: hex.EncodeToString(packet)}
	response, err := pb.NewSerialBridgeServiceClient(c).SendPacket(ctx, request)
	if status.Code(err) == codes.Unimplemented {
		return notSent(fmt.Errorf("%s is a %s that cannot say whether a packet is written: "+
			"give the address of a commander, or of a bridge of this release", c.Address, service.GetComponent()))
	}
	result, _ := c.resultOf(response, err)
	return result
}

func notSent(cause error) *pb.SendResponse {
	return &pb.SendResponse{Result: pb.SendResult_SEND_RESULT_NOT_SENT, Reason: cause.Error()}
}

// answerIn returns the service's own response to a call, or nil if it gave none.
func answerIn(response *pb.SendResponse, err error) *pb.SendResponse {
	if err == nil {
		return response
	}
	for _, detail := range status.Convert(err).Details() {
		if answer, isAnswer := detail.(*pb.SendResponse); isAnswer {
			return answer
		}
	}
	return nil
}

// resultOf returns what a call's end means, and whether that is final.
func (c *Client) resultOf(response *pb.SendResponse, err error) (result *pb.SendResponse, known bool) {
	if answer := answerIn(response, err); answer != nil {
		return answer, true
	}
	cause := c.Explain(err).Error()
	switch status.Code(err) {
	case codes.Unauthenticated, codes.PermissionDenied:
		return notSent(c.Explain(err)), true
	case codes.Canceled:
		cause = "the call was interrupted"
	default:
	}
	return &pb.SendResponse{
		Result: pb.SendResult_SEND_RESULT_UNKNOWN,
		Reason: cause + ", after the command may have left: look at the board before you send it again",
	}, false
}
