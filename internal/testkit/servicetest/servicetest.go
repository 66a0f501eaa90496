// Package servicetest runs services inside a test, on real sockets, and calls them.
// Begin at [Start]. The [Remote] in what it returns makes the calls.
package servicetest

import (
	"log/slog"
	"net"
	"sync"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/service/host"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
)

// Service runs until Stop or the end of the test.
type Service struct {
	Remote
	Log  *testkit.Buffer
	Stop func()
}

// Start runs a component with command-line flags, on a free port unless they say otherwise.
func Start(t testing.TB, component *host.Component, flags ...string) *Service {
	t.Helper()
	s, err := Try(t, component, host.Process{}, flags...)
	testkit.OK(t, err)
	return s
}

// Try is Start for a service that may refuse to, or that needs standard input and output.
func Try(t testing.TB, component *host.Component, process host.Process, flags ...string) (*Service, error) {
	s := &Service{Log: new(testkit.Buffer)}
	spec := host.NewSpec(component)
	spec.Listen = "127.0.0.1:0"
	if err := spec.Settings.Flags().Parse(flags); err != nil {
		return nil, err
	}
	if err := spec.Prepare(); err != nil {
		return nil, err
	}
	process.Log = func(level slog.Level) *slog.Logger {
		return slog.New(slog.NewTextHandler(s.Log, &slog.HandlerOptions{Level: level}))
	}
	h, err := host.Start(spec, testkit.Must(net.Listen("tcp", spec.Listen)), process)
	if err != nil {
		return nil, err
	}
	s.Stop = sync.OnceFunc(func() { host.Stop(h) })
	t.Cleanup(func() {
		s.Stop()
		if t.Failed() {
			t.Logf("the log of %s:\n%.4000s", spec.Name, s.Log)
		}
	})
	s.Remote = Remote{Client: testkit.Must(client.New(h.Address(), &spec.Access)), T: t}
	t.Cleanup(func() { _ = s.Close() })
	return s, nil
}
