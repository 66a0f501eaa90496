package grpcdial_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"

	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/umbilical-ccsds/umbilical/internal/service/grpcdial"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/testcert"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// serve answers health checks at an address until the test ends.
func serve(t *testing.T, address string, options ...grpc.ServerOption) {
	listener := testkit.Must(net.Listen("tcp", address))
	server := grpc.NewServer(options...)
	grpc_health_v1.RegisterHealthServer(server, health.NewServer())
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
}

// caller returns a function that makes a call on one connection, and explains its failure.
func caller(t *testing.T, address string, options ...grpc.DialOption) func() error {
	conn := testkit.Must(grpcdial.New(address, options...))
	t.Cleanup(func() { _ = conn.Close() })
	return func() error {
		_, err := grpc_health_v1.NewHealthClient(conn).Check(t.Context(), new(grpc_health_v1.HealthCheckRequest))
		return grpcdial.Explain(err)
	}
}

func TestAConnectionFindsAServiceThatStartsLater(t *testing.T) {
	address := testkit.FreeAddress()
	call := caller(t, address)
	testkit.Says(t, call(), "nothing listens there")
	serve(t, address)
	testkit.Eventually(t, "a call to succeed", func() bool { return call() == nil })
}

func TestAnAddressNeedsAPort(t *testing.T) {
	_, err := grpcdial.New("localhost")
	testkit.Says(t, err, "localhost...HOST:PORT")
}

// These are real failures, since Explain goes by words that a new gRPC or Go could change.
func TestMismatchesOfTLSAreExplained(t *testing.T) {
	folder := t.TempDir()
	testkit.OK(t, testcert.Write(folder))
	file := func(name string) string { return filepath.Join(folder, "services", name) }
	authority := x509.NewCertPool()
	authority.AppendCertsFromPEM(testkit.Must(os.ReadFile(file("ca.pem"))))

	plain, secure := testkit.FreeAddress(), testkit.FreeAddress()
	serve(t, plain)
	serve(t, secure, grpc.Creds(testkit.Must(credentials.NewServerTLSFromFile(file("cert.pem"), file("key.pem")))))
	overTLS := func(address string, config *tls.Config) error {
		return caller(t, address, grpc.WithTransportCredentials(credentials.NewTLS(config)))()
	}
	testkit.OK(t, overTLS(secure, &tls.Config{RootCAs: authority}))
	testkit.Says(t, overTLS(plain, &tls.Config{RootCAs: authority}), "does not use TLS")
	testkit.Says(t, overTLS(secure, &tls.Config{RootCAs: x509.NewCertPool()}), "not signed by an authority that we")
	testkit.Says(t, overTLS(secure, &tls.Config{RootCAs: authority, ServerName: "other"}), "is for another name")
}

func TestExplainRewritesOnlyWhatItKnows(t *testing.T) {
	testkit.Equal(t, "no error", grpcdial.Explain(nil), nil)
	testkit.Equal(t, "an error of no RPC", grpcdial.Explain(io.EOF), io.EOF)
	for want, failure := range map[string]error{
		"no answer came in time":  status.Error(codes.DeadlineExceeded, "context deadline exceeded"),
		"the service is stopping": status.Error(codes.Unavailable, "the service is stopping"),
		// A service's own answer may quote a symptom of its port.
		"the port: connection refused": status.Error(codes.FailedPrecondition, "the port: connection refused"),
	} {
		testkit.Equal(t, "the explanation", grpcdial.Explain(failure).Error(), want)
	}
}
