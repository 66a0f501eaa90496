package main

import (
	"context"
	"errors"
	"log"
	"net"
	"os"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

// baselineVerb makes this program a plain gRPC server, with no options or interceptors.
const baselineVerb = "-baseline"

var plain = grpc.ServiceDesc{ServiceName: "Plain", Streams: []grpc.StreamDesc{
	{StreamName: "Sink", ClientStreams: true, Handler: func(_ any, stream grpc.ServerStream) error {
		for stream.RecvMsg(new(wrapperspb.BytesValue)) == nil {
			continue
		}
		return stream.SendMsg(new(wrapperspb.BytesValue))
	}},
	{StreamName: "Echo", ClientStreams: true, ServerStreams: true, Handler: func(_ any, stream grpc.ServerStream) (err error) {
		for message := new(wrapperspb.BytesValue); err == nil; {
			if err = stream.RecvMsg(message); err == nil {
				err = stream.SendMsg(message)
			}
		}
		return err
	}},
}}

func serveBaseline(address string) {
	server := grpc.NewServer()
	server.RegisterService(&plain, nil)
	grpc_health_v1.RegisterHealthServer(server, health.NewServer())
	log.Fatal(server.Serve(must(net.Listen("tcp", address))))
}

func (b *bench) baseline() *process { return b.launch(must(os.Executable()), baselineVerb) }

func (p *process) open(ctx context.Context, method int) grpc.ClientStream {
	return must(p.NewStream(ctx, &plain.Streams[method], "/Plain/"+plain.Streams[method].StreamName))
}

// plainRate returns the packets a second of a stream with one packet in each message.
func (p *process) plainRate() float64 {
	input := recording()
	return packets / seconds(func() {
		stream := p.open(context.Background(), 0)
		for packet := range slices.Chunk(input, packetSize) {
			check(stream.SendMsg(wrapperspb.Bytes(packet)))
		}
		check(errors.Join(stream.CloseSend(), stream.RecvMsg(new(wrapperspb.BytesValue))))
	})
}

// plainTrip returns a function that makes one round trip on an open stream.
func (p *process) plainTrip(ctx context.Context) func() {
	stream, message := p.open(ctx, 1), wrapperspb.Bytes(recording()[:packetSize])
	return func() { check(errors.Join(stream.SendMsg(message), stream.RecvMsg(new(wrapperspb.BytesValue)))) }
}
