// Package access decides who may talk to a service and what they may do: TLS,
// client certificates, bearer tokens and roles.
//
// Start at [Config]. It gives a client its [Config.DialOptions] and a server its [Guard],
// which grpc.go and http.go put in front of each request.
package access

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

const maxFileSize = 1 << 20

// Config is the access settings of one process, as a client and perhaps as a server.
type Config struct {
	Cert, Key string // our own identity, in both directions

	CA        string // who signs the servers that we call
	TokenFile string // what we show them

	ClientCA       string // who signs the clients that call us
	OperatorTokens string
	ObserverTokens string

	Insecure bool

	// OwnService says that the server to call is the one that these same settings run, as in a
	// container's health check. It is then known by its certificate, whatever names that has.
	OwnService bool
}

// DeclareClient declares the settings of a program that only calls services.
func (c *Config) DeclareClient(set *settings.Set) {
	set.Path(&c.CA, "tls-ca", "call services over TLS, trusting the authority in this PEM `FILE`")
	set.Path(&c.Cert, "tls-cert", "our certificate, as a PEM `FILE`")
	set.Path(&c.Key, "tls-key", "that certificate's private key, as a PEM `FILE`")
	set.Path(&c.TokenFile, "token-file", "call services with the bearer token in this `FILE`")
	set.Bool(&c.Insecure, "insecure", "allow traffic beyond loopback without TLS and authentication")
}

// DeclareServer declares the settings of a program that also listens.
func (c *Config) DeclareServer(set *settings.Set) {
	c.DeclareClient(set)
	set.Path(&c.ClientCA, "tls-client-ca", "require client certificates signed by the authority in this PEM `FILE`")
	set.Path(&c.OperatorTokens, "operator-tokens", "accept the tokens in this `FILE` for everything")
	set.Path(&c.ObserverTokens, "observer-tokens",
		"accept the tokens in this `FILE` for describing, watching and reading")
}

// CheckListen refuses an address beyond loopback that would be open to anyone.
func (c *Config) CheckListen(address string) error {
	authenticates := c.ClientCA != "" || c.OperatorTokens != "" || c.ObserverTokens != ""
	protected := c.Cert != "" && authenticates
	if socket.Loopback(address) || c.Insecure || protected {
		return nil
	}
	return fmt.Errorf("refusing to listen on %s, where anyone on the network could use the bench: "+
		"protect it with TLS (--tls-cert, --tls-key) and a way to authenticate clients "+
		"(--operator-tokens or --tls-client-ca), or give --insecure if the network is private", address)
}

// identity returns no certificate if none is set.
func (c *Config) identity() ([]tls.Certificate, error) {
	if c.Cert == "" && c.Key == "" {
		return nil, nil
	}
	if c.Cert == "" || c.Key == "" {
		return nil, errors.New("--tls-cert and --tls-key go together: give both")
	}
	cert, badCert := textfile.Read(c.Cert, maxFileSize)
	key, badKey := textfile.Read(c.Key, maxFileSize)
	if err := errors.Join(badCert, badKey); err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(cert, key)
	if err != nil {
		return nil, fmt.Errorf("%s and %s are not a PEM certificate and its key: %w", c.Cert, c.Key, err)
	}
	return []tls.Certificate{pair}, nil
}

func readAuthority(path string) (*x509.CertPool, error) {
	pem, err := textfile.Read(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("%s: there is no certificate in it: give a PEM file with BEGIN CERTIFICATE", path)
	}
	return pool, nil
}
