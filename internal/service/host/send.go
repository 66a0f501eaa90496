package host

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// ErrNotTaking says that a service is stopping, so that it has done nothing with a request.
var ErrNotTaking = errors.New("the service is stopping: send it again when it is back")

// InstanceID returns what Describe calls this run of the service.
func (h *Host) InstanceID() string { return h.id }

// Dispatch runs a turn that may emit one telecommand, and tells ended its fate, which it must take without blocking.
// If emit fails, it must have emitted nothing, and ended is not called.
func (h *Host) Dispatch(entered time.Time, emit func() error, ended func(pb.Fate)) (err error) {
	if h.draining.Load() {
		return ErrNotTaking
	}
	in := &Input{Delivery: wire.Delivery{Deadline: h.DeadlineFrom(entered), Tracker: wire.NewTracker(ended)}}
	h.Turn(in, func() { err = emit() })
	if err == nil {
		in.Tracker.Conclude(wire.NoFate)
	}
	return err
}

// SendPacket gives a packet to the space_packet invokee, and waits for its fate.
func (h *Host) SendPacket(ctx context.Context, packet []byte) (*pb.SendResponse, error) {
	response := &pb.SendResponse{Hex: hex.EncodeToString(packet)}
	if h.draining.Load() {
		return Unary(Refused(ErrNotTaking))
	}
	fates := make(chan pb.Fate, 1)
	in := &Input{single: true, Delivery: wire.Delivery{
		Connector: component.SpacePacket,
		Records:   packet,
		Deadline:  h.DeadlineFrom(h.Pauses.Date(time.Now())),
		Tracker:   wire.NewTracker(func(fate pb.Fate) { fates <- fate }),
	}}
	if err := h.take(ctx, in); err != nil || in.Expired > 0 {
		in.Tracker.Conclude(pb.Fate_FATE_EXPIRED) // It was still waiting for room.
	} else {
		in.Tracker.Conclude(wire.NoFate)
	}
	select {
	case fate := <-fates:
		SetFate(response, fate)
		return Unary(response)
	case <-ctx.Done():
		return nil, status.FromContextError(ctx.Err()).Err()
	}
}

// CheckWhole returns an error unless some bytes are one whole space packet.
func CheckWhole(packet []byte) error {
	if len(packet) <= packed.PrimaryHeaderSize {
		return fmt.Errorf("a space packet has at least 7 bytes, and this has %d", len(packet))
	}
	if size := packed.SizeOf(packet); size != len(packet) {
		return fmt.Errorf("the packet has %d bytes, and its length field declares %d: "+
			"make its fifth and sixth bytes %04x, and leave out any sync pattern",
			len(packet), size, len(packet)-packed.PrimaryHeaderSize-1)
	}
	return nil
}

// Refused returns the response to a request of which nothing was sent.
func Refused(cause error) *pb.SendResponse {
	return &pb.SendResponse{Result: pb.SendResult_SEND_RESULT_NOT_SENT, Reason: cause.Error()}
}

// SetFate gives a response the result and the reason that a fate means.
func SetFate(response *pb.SendResponse, fate pb.Fate) {
	response.Result = pb.SendResult_SEND_RESULT_NOT_SENT
	switch fate {
	case pb.Fate_FATE_WRITTEN:
		response.Result = pb.SendResult_SEND_RESULT_WRITTEN
	case pb.Fate_FATE_EXPIRED:
		response.Reason = "it could not reach the port within its deadline: " +
			"`umbilical status` shows what is closed, down or slow"
	case pb.Fate_FATE_DROPPED:
		response.Reason = "it was too long for the bridge's --max-data-bytes, there was no room for it, " +
			"or a service stopped: the services' logs say which"
	case pb.Fate_FATE_UNROUTED:
		response.Reason = "no wire leads it to a port: connect space_packet to the board's bridge, " +
			"with a selection that takes its APID"
	default:
		response.Result = pb.SendResult_SEND_RESULT_UNKNOWN
		response.Reason = "it may have reached the port, but nothing confirmed that: " +
			"a service or a connection failed, or the peer is no bridge or an older one. " +
			"Look at the board before you send it again"
	}
}

// Unary returns a response as a unary RPC gives it: as an error that has it as a detail, unless it was written.
func Unary(response *pb.SendResponse) (*pb.SendResponse, error) {
	var failure *status.Status
	notSent := "not sent: " + response.GetReason()
	switch {
	case response.GetResult() == pb.SendResult_SEND_RESULT_WRITTEN:
		return response, nil
	case response.GetResult() == pb.SendResult_SEND_RESULT_UNKNOWN:
		failure = status.New(codes.Unknown, "unknown: "+response.GetReason())
	case response.GetHex() != "" || response.GetReason() == ErrNotTaking.Error():
		failure = status.New(codes.Aborted, notSent)
	case response.GetName() != "":
		failure = status.New(codes.FailedPrecondition, notSent)
	default:
		failure = status.New(codes.InvalidArgument, notSent)
	}
	detailed, err := failure.WithDetails(response)
	if err != nil {
		return nil, failure.Err()
	}
	return nil, detailed.Err()
}
