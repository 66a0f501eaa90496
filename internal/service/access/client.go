package access

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

// DialOptions returns what is needed to call the service at an address.
func (c *Config) DialOptions(address string) ([]grpc.DialOption, error) {
	var options []grpc.DialOption
	secure := c.CA != "" || (c.OwnService && c.Cert != "")
	if secure {
		config, err := c.clientTLS()
		if err != nil {
			return nil, err
		}
		options = append(options, grpc.WithTransportCredentials(credentials.NewTLS(config)))
	}
	if c.TokenFile == "" {
		return options, nil
	}
	if !secure && !c.Insecure && !socket.Loopback(address) {
		return nil, fmt.Errorf("refusing to send a token to %s in plain text: "+
			"give --tls-ca, or --insecure if the network is private", address)
	}
	tokens, err := readTokens(c.TokenFile)
	if err != nil {
		return nil, err
	}
	return append(options, grpc.WithPerRPCCredentials(bearer{"Bearer " + tokens[0].secret})), nil
}

func (c *Config) clientTLS() (*tls.Config, error) {
	identity, err := c.identity()
	if err != nil {
		return nil, err
	}
	if err := refuseExpired(c.expiries(), time.Now()); err != nil {
		return nil, err
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: x509.NewCertPool(), Certificates: identity}
	if c.CA != "" {
		config.RootCAs, err = readAuthority(c.CA)
		if err != nil {
			return nil, err
		}
	}
	if c.OwnService && identity != nil {
		config.InsecureSkipVerify = true // VerifyConnection takes the place of the usual check, which wants a name.
		config.VerifyConnection = func(state tls.ConnectionState) error {
			return verifyOwn(state.PeerCertificates, identity[0].Leaf, config.RootCAs)
		}
	}
	return config, nil
}

// verifyOwn accepts our own certificate, or any that the authority signed, since ours may have been renewed on disk.
func verifyOwn(chain []*x509.Certificate, own *x509.Certificate, authority *x509.CertPool) error {
	if chain[0].Equal(own) {
		return nil
	}
	options := x509.VerifyOptions{Roots: authority, Intermediates: x509.NewCertPool()}
	for _, intermediate := range chain[1:] {
		options.Intermediates.AddCert(intermediate)
	}
	_, err := chain[0].Verify(options)
	return err
}

type bearer struct{ header string }

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": b.header}, nil
}

// RequireTransportSecurity is false because DialOptions has already decided.
func (bearer) RequireTransportSecurity() bool { return false }
