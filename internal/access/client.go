package access

import (
	"context"
	"crypto/tls"
	"fmt"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
)

// DialOptions returns what is needed to call the service at an address.
func (c *Config) DialOptions(address string) ([]grpc.DialOption, error) {
	var options []grpc.DialOption
	secure := c.CA != ""
	if secure {
		identity, err := c.identity()
		if err != nil {
			return nil, err
		}
		authority, err := readAuthority(c.CA)
		if err != nil {
			return nil, err
		}
		config := &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: authority, Certificates: identity}
		options = append(options, grpc.WithTransportCredentials(credentials.NewTLS(config)))
	}
	if c.TokenFile == "" {
		return options, nil
	}
	if !secure && !c.Insecure && !Loopback(address) {
		return nil, fmt.Errorf("refusing to send a token to %s in plain text: give --tls-ca, or --insecure if the network is private", address)
	}
	tokens, err := readTokens(c.TokenFile)
	if err != nil {
		return nil, err
	}
	return append(options, grpc.WithPerRPCCredentials(bearer{"Bearer " + tokens[0].secret})), nil
}

type bearer struct{ header string }

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": b.header}, nil
}

// RequireTransportSecurity is false because DialOptions has already decided.
func (bearer) RequireTransportSecurity() bool { return false }
