package access

import (
	"context"
	"crypto/tls"
	"strings"

	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/auth"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// RoleFor returns the least role that may call a method, given as /package.Service/Method.
// Our own RPCs state it in their proto files.
func RoleFor(method string) pb.Role {
	if strings.HasPrefix(method, "/grpc.reflection.") || strings.HasPrefix(method, "/grpc.health.v1.") {
		return pb.Role_ROLE_OBSERVER
	}
	name := strings.ReplaceAll(strings.TrimPrefix(method, "/"), "/", ".")
	descriptor, err := protoregistry.GlobalFiles.FindDescriptorByName(protoreflect.FullName(name))
	if _, isMethod := descriptor.(protoreflect.MethodDescriptor); err != nil || !isMethod {
		return pb.Role_ROLE_UNSPECIFIED
	}
	return proto.GetExtension(descriptor.Options(), pb.E_Role).(pb.Role)
}

// Admit is go-grpc-middleware's auth function. It puts the Caller in the context.
// A health check needs no token, so that an orchestrator can make one.
func (g *Guard) Admit(ctx context.Context) (context.Context, error) {
	method, _ := grpc.Method(ctx)
	if method == grpc_health_v1.Health_Check_FullMethodName {
		return ctx, nil
	}
	connection, address := peerOf(ctx)
	secret, _ := auth.AuthFromMD(ctx, "bearer")
	caller, err := g.identify(secret, connection, address)
	needed := RoleFor(method)
	switch {
	case err != nil:
		return nil, status.Error(codes.Unauthenticated, err.Error())
	case needed == pb.Role_ROLE_UNSPECIFIED:
		return nil, status.Errorf(codes.PermissionDenied,
			"%s has no role: give it `option (role)` in its proto file", method)
	case caller.Role < needed:
		return nil, status.Error(codes.PermissionDenied, errObserver.Error())
	}
	return context.WithValue(ctx, callerKey{}, caller), nil
}

// peerOf returns the TLS state of a call's connection, which is nil in plain text, and the client's address.
func peerOf(ctx context.Context) (connection *tls.ConnectionState, address string) {
	client, ok := peer.FromContext(ctx)
	if !ok {
		return nil, ""
	}
	if info, ok := client.AuthInfo.(credentials.TLSInfo); ok {
		connection = &info.State
	}
	return connection, client.Addr.String()
}
