package cli

import (
	"fmt"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

// healthProbe lets `umbilical health` check a verb that is not a service.
type healthProbe struct{ address string }

func (p *healthProbe) declare(set *settings.Set) {
	set.Checked(&p.address, "health", "answer health checks at this loopback `HOST:PORT`", func(address string) error {
		if !socket.Loopback(address) {
			return fmt.Errorf("%q is not a loopback address: write one such as 127.0.0.1:7000", address)
		}
		return socket.CheckAddress(address)
	})
}

func (p *healthProbe) serve() (stop func(), err error) {
	if p.address == "" {
		return func() {}, nil
	}
	listener, err := socket.Listen(p.address, "--health")
	if err != nil {
		return nil, err
	}
	server := grpc.NewServer()
	grpc_health_v1.RegisterHealthServer(server, health.NewServer())
	go func() { _ = server.Serve(listener) }()
	return server.Stop, nil
}
