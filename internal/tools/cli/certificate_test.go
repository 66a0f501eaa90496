package cli

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

func TestCheckAndUpRefuseARing(t *testing.T) {
	// Each service is written as "NAME COMPONENT WIRE".
	assembly := func(services ...string) string {
		text := "external: {alias: 127.0.0.1:7301}\nservices:\n"
		for i, service := range services {
			words := strings.Fields(service)
			text += fmt.Sprintf("  %s:\n    component: %s\n    listen: 127.0.0.1:%d\n    id-base: %d\n    connect: [%q]\n",
				words[0], words[1], 7301+i, 100+100*i, words[2])
			if words[1] == "serialbridge" {
				text += "    port: stdio\n"
			}
		}
		return testkit.File(t, t.TempDir(), "assembly.yaml", text)
	}
	for ring, services := range map[string][]string{
		"a -> a...telemetry packet of APID 0":           {"a downsampler space_packet=alias"},
		"a -> b -> a...telecommand packet":              {"a downsampler space_packet=b?type=telecommand", "b downsampler space_packet=a"},
		"a -> b -> c -> a...telemetry packet of APID 9": {"a downsampler space_packet=b?apid=1-9", "b downsampler space_packet=c?apid=9-20", "c downsampler space_packet=a"},
		"a -> b -> a...APID 200":                        {"a downsampler space_packet=b", "b depacketizer packet=a"},
	} {
		path := assembly(services...)
		testkit.Says(t, umbilical(t, "check", path), "assembly.yaml:...the wires "+ring, "exit 1")
		testkit.Says(t, umbilical(t, "up", path), "form a ring", "exit 1")
	}
	for _, services := range [][]string{
		{"a downsampler space_packet=b?apid=1-8", "b downsampler space_packet=a?apid=9"},
		{"a downsampler space_packet=b?type=telecommand", "b depacketizer packet=a"},
		{"a downsampler space_packet=b", "b serialbridge space_packet=a"},
	} {
		succeed(t, "check", assembly(services...))
	}
}

// certifyUntil puts a certificate for bench.invalid, signed by itself, in the environment.
func certifyUntil(t *testing.T, end time.Time) {
	key, folder := testkit.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), t.TempDir()
	template := &x509.Certificate{DNSNames: []string{"bench.invalid"}, NotBefore: time.Unix(0, 0), NotAfter: end}
	certificate := testkit.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	private := testkit.Must(x509.MarshalPKCS8PrivateKey(key))
	t.Setenv("UMBILICAL_TLS_CERT", testkit.File(t, folder, "cert.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	t.Setenv("UMBILICAL_TLS_KEY", testkit.File(t, folder, "key.pem", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
}

func TestAnExpiredCertificateIsRefusedAtStart(t *testing.T) {
	certifyUntil(t, time.Date(2021, 6, 15, 12, 0, 0, 0, time.UTC))
	testkit.Says(t, umbilical(t, "serve", "downsampler"), "cert.pem expired on 2021-06-15 12:00 UTC: replace it", "exit 1")
}

func TestHealthKnowsItsOwnServiceByItsCertificate(t *testing.T) {
	address := testkit.FreeAddress()
	t.Setenv("UMBILICAL_LISTEN", address)
	certifyUntil(t, time.Now().Add(13*24*time.Hour))
	log := background(t, "serve", "downsampler")
	succeed(t, "health", "--wait=1m")
	log.Await(t, "WARN...cert.pem expires on")
	testkit.Says(t, umbilical(t, "health", address, "--tls-ca", os.Getenv("UMBILICAL_TLS_CERT")), "certificate", "exit 1")

	own := access.Config{Cert: os.Getenv("UMBILICAL_TLS_CERT"), Key: os.Getenv("UMBILICAL_TLS_KEY"), OwnService: true}
	c := testkit.Must(client.New(address, &own))
	defer c.Close()
	testkit.Says(t, servicetest.Remote{Client: c, T: t}.Status().GetWarnings(), "cert.pem expires on")

	certifyUntil(t, time.Now().Add(time.Hour))
	testkit.Says(t, umbilical(t, "health"), "certificate", "exit 1") // Some other server holds the address.
}

func TestStatusListsAListenersClients(t *testing.T) {
	address := testkit.FreeAddress()
	s := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+address)
	conn := testkit.Dial(t, address)
	s.AwaitOpen(true)
	testkit.Says(t, succeed(t, "status", s.Address), "client "+conn.LocalAddr().String()+", connected for ...gets the telecommands")
}

func TestAWatchSaysWhenItIsBehindAndWhatItDidNotShow(t *testing.T) {
	var lag watchLag
	take := func(sent, came time.Duration, ended bool) string {
		response := &pb.WatchResponse{Since: durationpb.New(time.Hour + sent), Outputs: make([]*pb.Output, 3), Waiting: 10}
		return fmt.Sprint(lag.take(response, time.Unix(1000, 0).Add(came), ended))
	}
	testkit.Equal(t, "the first", take(0, 0, false), "true")
	testkit.Equal(t, "a fresh one after the end", take(time.Second, time.Second, true), "true")
	testkit.Equal(t, "not shown", lag.unshown(), 0)
	testkit.Says(t, take(2*time.Second, 5*time.Second, false), "true...3s behind")
	testkit.Equal(t, "still behind", take(3*time.Second, 5*time.Second, false), "true")
	testkit.Says(t, take(6*time.Second, 6*time.Second, false), "caught up")
	testkit.Equal(t, "an old one after the end", take(7*time.Second, 9*time.Second, true), "false")
	testkit.Equal(t, "not shown", lag.unshown(), 13)
}
