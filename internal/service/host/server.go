package host

import (
	"context"
	"log/slog"
	"runtime/debug"
	"sync/atomic"
	"time"

	grpcprom "github.com/grpc-ecosystem/go-grpc-middleware/providers/prometheus"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/auth"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/logging"
	"github.com/grpc-ecosystem/go-grpc-middleware/v2/interceptors/recovery"
	"github.com/prometheus/client_golang/prometheus"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/component"
	"github.com/umbilical-ccsds/umbilical/internal/service/grpcdial"
	"github.com/umbilical-ccsds/umbilical/internal/service/wire"
	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// MaxMessageBytes bounds a request. The largest table fits, even as spaced hex.
	MaxMessageBytes = 4 << 20
	// MaxStreams bounds the streaming RPCs of a service, wires and watchers included.
	MaxStreams = 256
)

// makeServer makes the gRPC server with the services that every component has.
func (h *Host) makeServer() {
	var unary []grpc.UnaryServerInterceptor
	var stream []grpc.StreamServerInterceptor
	if h.spec.Metrics != "" {
		calls := grpcprom.NewServerMetrics()
		h.metrics = prometheus.NewRegistry()
		h.metrics.MustRegister(calls)
		unary, stream = append(unary, calls.UnaryServerInterceptor()), append(stream, calls.StreamServerInterceptor())
	}
	logger, logOptions := callLogger(h.Log), []logging.Option{logging.WithLogOnEvents(logging.FinishCall), logging.WithLevels(callLevel)}
	recovered := recovery.WithRecoveryHandler(func(cause any) error {
		h.Log.Error("a request panicked, which is a bug", "cause", cause, "stack", string(debug.Stack()))
		return status.Error(codes.Internal, "the service met a bug: its log has the details")
	})
	options := []grpc.ServerOption{
		grpc.ChainUnaryInterceptor(append(unary, logging.UnaryServerInterceptor(logger, logOptions...),
			auth.UnaryServerInterceptor(h.spec.guard.Admit), recovery.UnaryServerInterceptor(recovered))...),
		grpc.ChainStreamInterceptor(append(stream, logging.StreamServerInterceptor(logger, logOptions...),
			auth.StreamServerInterceptor(h.spec.guard.Admit), limitStreams(), recovery.StreamServerInterceptor(recovered))...),
		grpc.MaxRecvMsgSize(MaxMessageBytes),
		grpc.MaxConcurrentStreams(2 * MaxStreams),
		grpc.ConnectionTimeout(10 * time.Second),
		grpc.ReadBufferSize(grpcdial.BufferBytes),
		grpc.InitialWindowSize(grpcdial.WindowBytes),
		grpc.InitialConnWindowSize(grpcdial.WindowBytes),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: 30 * time.Second, Timeout: 2 * time.Minute}),
		grpc.WaitForHandlers(true),
	}
	if h.spec.guard.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(h.spec.guard.TLS)))
	}
	h.Server, h.health = grpc.NewServer(options...), health.NewServer()

	h.receiver = &wire.Receiver{Invokee: wireEnd{h}, Self: wire.Peer{Name: h.spec.Name, InstanceID: h.id}, CommandNames: map[uint32]string{}}
	commands := h.Catalog[component.Command]
	for local, command := range commands.List {
		h.receiver.CommandNames[uint32(commands.Base)+uint32(local)] = command.Name
	}
	h.Drains(h.receiver.Idle)

	pb.RegisterConnectorServiceServer(h.Server, h.receiver)
	pb.RegisterComponentServiceServer(h.Server, componentService{host: h})
	grpc_health_v1.RegisterHealthServer(h.Server, h.health)
	reflection.Register(h.Server)
}

func callLevel(code codes.Code) logging.Level {
	if code == codes.OK || code == codes.Canceled || code == codes.Unavailable {
		return logging.LevelDebug
	}
	return logging.LevelWarn
}

// callLogger throttles failures, since a misconfigured wire retries five times a second.
func callLogger(log *slog.Logger) logging.Logger {
	var failures loglimit.Throttle
	return logging.LoggerFunc(func(ctx context.Context, level logging.Level, message string, fields ...any) {
		if level > logging.LevelDebug {
			failures.Log(log.With(fields...), slog.Level(level), message)
		} else {
			log.DebugContext(ctx, message, fields...)
		}
	})
}

func limitStreams() grpc.StreamServerInterceptor {
	var open atomic.Int32
	return func(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
		defer open.Add(-1)
		if open.Add(1) > MaxStreams {
			return status.Errorf(codes.ResourceExhausted, "%d streams are open already, which is the limit: close some", MaxStreams)
		}
		return handler(server, stream)
	}
}
