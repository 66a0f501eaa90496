// Package commander builds a board's telecommands from its definitions, and sends them by name.
//
// Start with core.go, which decides what may go. send.go follows a command
// to the port, and memory.go keeps a retry from sending it twice.
package commander

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/telecommand"
	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/service/present"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Component is the commander.
var Component = &host.Component{
	Name:     "commander",
	Summary:  "Send a board's commands by name",
	Example:  "--definitions mission.xml --checksum xor8 --connect space_packet=127.0.0.1:7005",
	Service:  pb.CommanderService_ServiceDesc.ServiceName,
	Port:     7007,
	Invokers: []component.Connector{component.SpacePacket},
	OneRoute: true,
	New:      newService,
}

// shownWithoutRoom is how many commands that cannot have the checksum are named one by one.
const shownWithoutRoom = 5

type service struct {
	pb.UnimplementedCommanderServiceServer
	definitions definitions.Options
	core        commander

	host    *host.Host
	memory  *memory
	results results
}

func newService(set *settings.Set) host.Instance {
	s := &service{memory: newMemory(memoryBytes)}
	s.definitions.Declare(set)
	DeclareChecksum(set, &s.core.checksum)
	return s
}

// DeclareChecksum declares --checksum, as the commander and `encode` have it.
func DeclareChecksum(set *settings.Set, p *checksum.Checksum) {
	const usage = "fill in the checksum `NAME`: xor8, crc16-ccitt, or any other that a bridge checks"
	set.Func("checksum", checksum.None.String(), usage, func(name string) (err error) {
		*p, err = checksum.Parse(name, packed.Telecommand)
		return err
	})
}

func (s *service) Prepare(notice func(string)) (lists component.Lists, err error) {
	s.core.commands, err = s.definitions.LoadCommands(notice)
	if err != nil {
		return lists, err
	}
	withoutRoom := 0
	for _, command := range s.core.commands.All() {
		if err := command.CheckRoom(s.core.checksum); err != nil {
			withoutRoom++
			if withoutRoom <= shownWithoutRoom {
				notice(err.Error())
			}
		}
	}
	if withoutRoom > shownWithoutRoom {
		notice(fmt.Sprintf("in all, %d commands have no room for %v, and will be refused",
			withoutRoom, s.core.checksum))
	}
	return lists, nil
}

func (s *service) Start(h *host.Host) error {
	s.host = h
	s.core.out = h.Outputs
	h.Counter("commands_refused", "Requests that gave no telecommand.", func() uint64 { return s.core.refused })
	h.Counter("commands_built", "Telecommands that were handed to the wires.", func() uint64 { return s.core.sent })
	h.Counter("commands_written", "Those that were written to a port.", s.results.written.Load)
	h.Counter("commands_not_sent", "Those that reached no port.", s.results.notSent.Load)
	h.Counter("commands_unknown", "Those whose fate is unknown.", s.results.unknown.Load)
	pb.RegisterCommanderServiceServer(h.Server, s)
	return nil
}

func (s *service) ListCommands(_ context.Context, r *pb.ListCommandsRequest) (*pb.ListCommandsResponse, error) {
	commands, err := present.ListCommands(s.core.commands, r)
	if err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	for i, info := range commands {
		command, _ := s.core.commands.Find(info.GetFullName())
		if command == nil || info.GetForbidden() != "" {
			continue
		}
		if err := command.CheckRoom(s.core.checksum); err != nil {
			commands[i].Forbidden = err.Error()
		}
	}
	return &pb.ListCommandsResponse{Commands: commands}, nil
}

func (s *service) Encode(_ context.Context, r *pb.CommandRequest) (*pb.EncodeResponse, error) {
	if r.GetSequence() > uint32(packed.MaxSequenceCount) {
		return nil, status.Errorf(codes.InvalidArgument, "a sequence count is from 0 to %d", packed.MaxSequenceCount)
	}
	asked, err := requestOf(r)
	if err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	count := func(packed.APID) packed.SequenceCount { return packed.SequenceCount(r.GetSequence()) }
	b, err := s.core.encode(asked, count)
	if err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	return present.Encoded(b.name, b.Encoded), nil
}

func requestOf(r *pb.CommandRequest) (asked request, err error) {
	asked = request{name: r.GetName(), confirmed: r.GetConfirm()}
	for _, name := range slices.Sorted(maps.Keys(r.GetArguments())) {
		asked.arguments = append(asked.arguments, telecommand.Given{Name: name, Text: r.GetArguments()[name]})
	}
	switch {
	case r.GetHex() == "" && asked.name == "":
		return asked, errors.New("a request needs a command's name, or a whole packet as hex")
	case r.GetHex() == "":
		return asked, nil
	case asked.name != "" || asked.arguments != nil:
		return asked, errors.New("hex is a whole packet: leave out it, or the name and the arguments")
	}
	asked.packet, err = numeral.ParseHex(r.GetHex())
	if err != nil {
		return asked, err
	}
	return asked, host.CheckWhole(asked.packet)
}
