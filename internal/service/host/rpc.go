package host

import (
	"context"
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Packed is a request that gives bytes as hex or as data.
type Packed interface {
	GetHex() string
	GetData() []byte
}

// BytesOf returns a request's bytes.
func BytesOf(request Packed) ([]byte, error) {
	if request.GetHex() == "" {
		return request.GetData(), nil
	}
	return numeral.ParseHex(request.GetHex())
}

// Converse answers each request of a stream in order, until the client has no more.
func Converse[Request, Reply any](
	stream grpc.BidiStreamingServer[Request, Reply],
	answer func(context.Context, *Request) (*Reply, error),
) error {
	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		reply, err := answer(stream.Context(), request)
		if err != nil {
			return err
		}
		if err := stream.Send(reply); err != nil {
			return err
		}
	}
}

// StreamPackets serves a component's StreamPackets.
func (h *Host) StreamPackets(stream grpc.BidiStreamingServer[pb.StreamPacketsRequest, pb.Reply]) error {
	return Converse(stream, func(ctx context.Context, request *pb.StreamPacketsRequest) (*pb.Reply, error) {
		return h.answer(ctx, component.SpacePacket, request)
	})
}

// StreamCommands serves a component's StreamCommands.
func (h *Host) StreamCommands(stream grpc.BidiStreamingServer[pb.StreamCommandsRequest, pb.Reply]) error {
	return Converse(stream, func(ctx context.Context, request *pb.StreamCommandsRequest) (*pb.Reply, error) {
		return h.answer(ctx, component.Command, request)
	})
}

func (h *Host) answer(ctx context.Context, c component.Connector, request Packed) (*pb.Reply, error) {
	if h.draining.Load() {
		return nil, errStopping
	}
	record, err := BytesOf(request)
	if err == nil {
		err = checkRecord(c, record)
	}
	if err != nil {
		return &pb.Reply{Error: h.Refuse(err)}, nil
	}
	in := &Input{
		Delivery: wire.Delivery{Connector: c, Records: record},
		single:   true,
		reply:    new(component.Outputs),
	}
	if err := h.take(ctx, in); err != nil {
		return nil, err
	}
	reply := &pb.Reply{Outputs: h.decoder.Outputs(in.reply)}
	if in.Expired > 0 {
		reply.Error = h.Refuse(errExpired)
	} else if in.Refusal != nil {
		reply.Error = in.Refusal.Error()
	}
	return reply, nil
}

// Refuse counts an input that could not be taken, and returns the text for its reply. nil gives "".
func (h *Host) Refuse(cause error) string {
	if cause == nil {
		return ""
	}
	h.refused.Add(1)
	return cause.Error()
}

func checkRecord(c component.Connector, record []byte) error {
	switch {
	case c == component.SpacePacket && len(record) < packed.PrimaryHeaderSize:
		return fmt.Errorf("a space packet needs its 6-byte primary header, and this has %d bytes: "+
			"give them as hex or data", len(record))
	case c == component.Command && len(record) < packed.CommandHeaderSize:
		return fmt.Errorf("a command needs 5 bytes (source id, id, argument length), and this has %d: "+
			"give them as hex or data", len(record))
	case c == component.Command && c.Size(record) != len(record):
		return fmt.Errorf("the command has %d argument bytes and its fifth byte declares %d: make them agree",
			len(record)-packed.CommandHeaderSize, record[packed.CommandHeaderSize-1])
	}
	return nil
}

// Call runs a request that arrives on no connector, such as a memory region,
// and returns its outputs. They weigh on the command connector's window.
func (h *Host) Call(ctx context.Context, handle Handler) ([]*pb.Output, error) {
	if h.draining.Load() {
		return nil, errStopping
	}
	in := &Input{Window: h.invokees[component.Command].window, reply: new(component.Outputs)}
	if err := h.run(ctx, in, handle); err != nil {
		return nil, err
	}
	return h.decoder.Outputs(in.reply), nil
}

// Execute runs one of the component's commands for a unary RPC, by its local id.
// Any status but Success becomes an error; failure is the one for Failure.
func (h *Host) Execute(ctx context.Context, local int, args []byte, failure error) ([]*pb.Output, error) {
	id := packed.CommandID(int(h.Catalog[component.Command].Base) + local)
	record, _ := packed.Command{ID: id, Args: args}.Append(nil)
	request := &pb.StreamCommandsRequest{Packed: &pb.StreamCommandsRequest_Data{Data: record}}
	reply, err := h.answer(ctx, component.Command, request)
	if err != nil {
		return nil, err
	}
	outputs := reply.GetOutputs()
	if len(outputs) == 0 {
		return nil, status.Error(codes.DeadlineExceeded, reply.GetError())
	}
	switch outputs[len(outputs)-1].GetCommandResponse().GetStatus() {
	case pb.CommandStatus_COMMAND_STATUS_SUCCESS:
		return outputs, nil
	case pb.CommandStatus_COMMAND_STATUS_FAILURE:
		return nil, failure
	case pb.CommandStatus_COMMAND_STATUS_DROPPED:
		return nil, ErrQueueFull
	default:
		return nil, status.Error(codes.InvalidArgument, present.Line(outputs[0]))
	}
}

// ErrQueueFull is the status of a unary RPC whose message was dropped.
var ErrQueueFull = status.Error(codes.ResourceExhausted,
	"the component's queue is full: try again, or raise --queue-bytes")
