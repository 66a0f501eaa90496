package main

import (
	"context"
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

// The methods of the plain service, as indexes of its Streams.
const (
	sinkMethod = iota
	echoMethod
)

var plain = grpc.ServiceDesc{
	ServiceName: "Plain",
	Streams: []grpc.StreamDesc{
		sinkMethod: {StreamName: "Sink", ClientStreams: true, Handler: sink},
		echoMethod: {StreamName: "Echo", ClientStreams: true, ServerStreams: true, Handler: echo},
	},
}

// sink discards every message, and answers once at the end.
func sink(_ any, stream grpc.ServerStream) error {
	for {
		if err := stream.RecvMsg(new(wrapperspb.BytesValue)); err != nil {
			return stream.SendMsg(new(wrapperspb.BytesValue))
		}
	}
}

func echo(_ any, stream grpc.ServerStream) error {
	message := new(wrapperspb.BytesValue)
	for {
		if err := stream.RecvMsg(message); err != nil {
			return err
		}
		if err := stream.SendMsg(message); err != nil {
			return err
		}
	}
}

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
		stream := p.open(context.Background(), sinkMethod)
		for packet := range slices.Chunk(input, packetSize) {
			check(stream.SendMsg(wrapperspb.Bytes(packet)))
		}
		check(stream.CloseSend())
		check(stream.RecvMsg(new(wrapperspb.BytesValue)))
	})
}

// plainTrip returns a function that makes one round trip on an open stream.
func (p *process) plainTrip(ctx context.Context) func() {
	stream := p.open(ctx, echoMethod)
	message := wrapperspb.Bytes(recording()[:packetSize])
	return func() {
		check(stream.SendMsg(message))
		check(stream.RecvMsg(new(wrapperspb.BytesValue)))
	}
}
