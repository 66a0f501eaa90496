package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// sendTimeout leaves a service its own deadline, and more, to answer.
const sendTimeout = 15 * time.Second

// Argument is one named value of a command, as a person typed it. An array's elements have commas between them.
type Argument struct{ Name, Value string }

// BuildCommand checks and packs one of a service's commands. Names may be in any letter case.
func BuildCommand(service *pb.DescribeResponse, name string, arguments []Argument) (packed.Command, error) {
	var names []string
	for _, item := range service.GetCommands() {
		if names = append(names, item.GetName()); !sameName(item.GetName(), name) {
			continue
		}
		of, err := present.TypeOf(item.GetType())
		if err != nil {
			return packed.Command{}, err
		}
		args, err := pack(of, arguments)
		return packed.Command{ID: packed.CommandID(item.GetId()), Args: args}, err
	}
	return packed.Command{}, fmt.Errorf("%s has no command %q: %s", service.GetName(), name, phrase.Suggest(name, names))
}

func sameName(a, b string) bool { return strings.EqualFold(a, strings.ReplaceAll(b, "-", "_")) }

func pack(of *datatype.Type, arguments []Argument) (args []byte, err error) {
	args = make([]byte, of.Size())
	names, given := make([]string, len(of.Fields)), make([]bool, len(of.Fields))
	for i, f := range of.Fields {
		names[i] = strings.ToLower(f.Name)
	}
	for _, argument := range arguments {
		i := slices.IndexFunc(names, func(name string) bool { return sameName(name, argument.Name) })
		switch {
		case i < 0:
			err = errors.Join(err, fmt.Errorf("there is no argument %q: %s", argument.Name, phrase.Suggest(argument.Name, names)))
		case given[i]:
			err = errors.Join(err, fmt.Errorf("%s is given twice: remove one", names[i]))
		default:
			texts := []string{argument.Value}
			if given[i] = true; of.Fields[i].Count > 0 {
				texts = strings.Split(argument.Value, ",")
			}
			if failure := of.Fields[i].Set(args, texts); failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", names[i], failure))
			}
		}
	}
	for i := range given {
		if !given[i] {
			err = errors.Join(err, fmt.Errorf("%s is missing: give %[1]s= and %s", names[i], of.Fields[i].Accepts()))
		}
	}
	return args, err
}

// SendCommand sends a command once, and returns what it caused and whether it succeeded.
func (c *Client) SendCommand(ctx context.Context, service *pb.DescribeResponse, command packed.Command) (outputs []*pb.Output, succeeded bool, err error) {
	record, err := command.Append(nil)
	if err != nil {
		return nil, false, fmt.Errorf("a command has at most %d argument bytes, and this has %d", packed.MaxArgsSize, len(command.Args))
	}
	outputs, err = c.send(ctx, service, "StreamCommands", &pb.StreamCommandsRequest{Packed: &pb.StreamCommandsRequest_Data{Data: record}})
	succeeded = len(outputs) > 0 && outputs[len(outputs)-1].GetCommandResponse().GetStatus() == pb.CommandStatus_COMMAND_STATUS_SUCCESS
	return outputs, succeeded, err
}

// SendPacket sends a space packet once, and returns what it caused.
func (c *Client) SendPacket(ctx context.Context, service *pb.DescribeResponse, packet []byte) ([]*pb.Output, error) {
	return c.send(ctx, service, "StreamPackets", &pb.StreamPacketsRequest{Packed: &pb.StreamPacketsRequest_Data{Data: packet}})
}

func (c *Client) send(ctx context.Context, service *pb.DescribeResponse, method string, request proto.Message) ([]*pb.Output, error) {
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	stream, err := c.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, "/"+service.GetGrpcService()+"/"+method)
	if err != nil {
		return nil, c.Explain(err)
	}
	_ = stream.SendMsg(request) // If it fails, RecvMsg gives the reason.
	_ = stream.CloseSend()
	reply := new(pb.Reply)
	switch err := stream.RecvMsg(reply); status.Code(err) {
	case codes.OK:
	case codes.Unimplemented:
		return nil, fmt.Errorf("%s is a %s, which has no %s: give the address of another service", c.Address, service.GetComponent(), method)
	case codes.Unauthenticated, codes.PermissionDenied, codes.ResourceExhausted:
		return nil, c.Explain(err)
	default:
		return nil, fmt.Errorf("%w; it may or may not have been executed, and was not sent again", c.Explain(err))
	}
	if reply.GetError() != "" {
		return nil, fmt.Errorf("%s: %s", c.Address, reply.GetError())
	}
	return reply.GetOutputs(), nil
}
