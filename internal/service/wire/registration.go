package wire

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// registrationSequence numbers the batch that holds Adamant's registration command, by which a command
// wire learns its peer's ids. That batch begins every stream, since the peer may have restarted with
// other ids. It alone is safe to repeat, so it passes by the backlog and the session.
const registrationSequence = 0

// registers reports whether a router wants the peer's command ids.
func (w *Wire) registers() bool { return w.registered != nil }

func (w *Wire) registrationBatch() *pb.Batch {
	command := packed.Command{ID: packed.RegisterCommands, Args: packed.U16(w.registration).Append(nil)}
	record, _ := command.Append(nil) // Two bytes of arguments always fit.
	return &pb.Batch{Sequence: registrationSequence, Records: record}
}

// isRegistration reports whether a delivery is the registration command and nothing else.
func isRegistration(delivery *Delivery) bool {
	records := delivery.Records
	if delivery.Connector != component.Command || len(records) == 0 {
		return false
	}
	alone := component.Command.Size(records) == len(records)
	return alone && packed.CommandID(component.Command.ID(records)) == packed.RegisterCommands
}

// register runs the registration command, and has its responses sent with the next Ack.
func (in *inStream) register(ctx context.Context, delivery *Delivery) error {
	if !isRegistration(delivery) {
		return status.Error(codes.InvalidArgument,
			"sequence 0 is only for the registration command: number batches from 1")
	}
	if in.receiver.draining.Load() {
		return nil
	}
	if err := in.receiver.Invokee.Take(context.WithoutCancel(ctx), delivery); err != nil {
		return err
	}
	select {
	case in.registrations <- &pb.Outcome{Sequence: registrationSequence, Responses: delivery.Responses}:
	case <-ctx.Done():
	}
	return nil
}

// registrationIn returns an Ack's answer to the registration command, or nil.
func registrationIn(ack *pb.Ack) *pb.Outcome {
	outcomes := ack.GetOutcomes()
	if len(outcomes) == 0 || outcomes[0].GetSequence() != registrationSequence {
		return nil
	}
	return outcomes[0]
}

// learnCommandIDs reads the peer's responses to the registration command:
// one for each of its ids, and last one for the registration command itself.
func (w *Wire) learnCommandIDs(responses []byte) error {
	var ids []packed.CommandID
	var statusIDs []uint32
	for ; len(responses) > 0; responses = responses[packed.CommandResponseSize:] {
		var response packed.CommandResponse
		if _, err := response.Decode(responses); err != nil || response.Status != packed.CommandRegister {
			break
		}
		if response.ID == packed.RegisterCommands {
			w.update(func() { w.commandIDs = statusIDs })
			w.registered(ids)
			return nil
		}
		ids = append(ids, response.ID)
		statusIDs = append(statusIDs, uint32(response.ID))
	}
	return errors.New("the peer did not register its commands: its queue may be full")
}
