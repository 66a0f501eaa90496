// Command invokee is the far end of a wire, written against the public API alone.
// It prints each space packet that it is given.
//
//	go run ./examples/invokee 127.0.0.1:7900
//	umbilical serve downsampler --connect space_packet=127.0.0.1:7900
package main

import (
	"fmt"
	"log"
	"net"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

type printer struct {
	pb.UnimplementedConnectorServiceServer
}

// Deliver gives no session id, so after a break the sender repeats the
// telemetry that was not acknowledged, and never repeats a telecommand.
func (printer) Deliver(stream pb.ConnectorService_DeliverServer) error {
	request, err := stream.Recv()
	if err != nil {
		return err
	}
	if request.GetOpen().GetConnector() != "space_packet" {
		return status.Error(codes.FailedPrecondition, "this invokee takes only space_packet")
	}
	opened := &pb.Opened{Receiver: "printer"}
	if err := stream.Send(&pb.DeliverResponse{Message: &pb.DeliverResponse_Opened{Opened: opened}}); err != nil {
		return err
	}
	for {
		request, err := stream.Recv()
		if err != nil {
			return err
		}
		// An invokee that acts on telecommands must also check the batch's deadline.
		batch := request.GetBatch()
		if err := printPackets(batch.GetRecords()); err != nil {
			return status.Error(codes.InvalidArgument, err.Error())
		}
		ack := &pb.Ack{Sequence: batch.GetSequence()}
		if err := stream.Send(&pb.DeliverResponse{Message: &pb.DeliverResponse_Ack{Ack: ack}}); err != nil {
			return err
		}
	}
}

func printPackets(records []byte) error {
	for len(records) > 0 {
		var packet packed.SpacePacket
		size, err := packet.Decode(records)
		if err != nil {
			return err
		}
		fmt.Printf("APID %d, count %d: %X\n", packet.Header.APID, packet.Header.SequenceCount, packet.Data)
		records = records[size:]
	}
	return nil
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: invokee HOST:PORT")
	}
	listener, err := net.Listen("tcp", os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	server := grpc.NewServer()
	pb.RegisterConnectorServiceServer(server, printer{})
	log.Fatal(server.Serve(listener))
}
