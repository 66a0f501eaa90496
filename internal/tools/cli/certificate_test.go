package cli

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"os"
	"testing"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
)

// certifyUntil puts a certificate for bench.invalid, signed by itself, in the environment.
func certifyUntil(t *testing.T, end time.Time) {
	key := testkit.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{DNSNames: []string{"bench.invalid"}, NotBefore: time.Unix(0, 0), NotAfter: end}
	certificate := testkit.Must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	private := testkit.Must(x509.MarshalPKCS8PrivateKey(key))

	folder := t.TempDir()
	writePEM := func(name, blockType string, content []byte) string {
		return testkit.File(t, folder, name, pem.EncodeToMemory(&pem.Block{Type: blockType, Bytes: content}))
	}
	t.Setenv("UMBILICAL_TLS_CERT", writePEM("cert.pem", "CERTIFICATE", certificate))
	t.Setenv("UMBILICAL_TLS_KEY", writePEM("key.pem", "PRIVATE KEY", private))
}

func TestAnExpiredCertificateIsRefusedAtStart(t *testing.T) {
	certifyUntil(t, time.Date(2021, 6, 15, 12, 0, 0, 0, time.UTC))
	testkit.Says(t, umbilical(t, "serve", "downsampler"),
		"cert.pem expired on 2021-06-15 12:00 UTC: replace it", "exit 1")
}

func TestHealthKnowsItsOwnServiceByItsCertificate(t *testing.T) {
	address := testkit.FreeAddress()
	t.Setenv("UMBILICAL_LISTEN", address)
	certifyUntil(t, time.Now().Add(13*24*time.Hour))
	log := background(t, "serve", "downsampler")
	succeed(t, "health", "--wait=1m")
	log.Await(t, "WARN...cert.pem expires on")
	certificate := os.Getenv("UMBILICAL_TLS_CERT")
	testkit.Says(t, umbilical(t, "health", address, "--tls-ca", certificate), "certificate", "exit 1")

	own := access.Config{Cert: certificate, Key: os.Getenv("UMBILICAL_TLS_KEY"), OwnService: true}
	c := testkit.Must(client.New(address, &own))
	defer c.Close()
	testkit.Says(t, servicetest.Remote{Client: c, T: t}.Status().GetWarnings(), "cert.pem expires on")

	certifyUntil(t, time.Now().Add(time.Hour))
	testkit.Says(t, umbilical(t, "health"), "certificate", "exit 1") // Some other server holds the address.
}
