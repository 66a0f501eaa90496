package access

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"slices"
	"strings"
	"time"

	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Caller is who made a request.
type Caller struct {
	Name    string // from a token's line or a certificate; empty if nothing is checked
	Address string
	Role    pb.Role
}

// String names the caller for a log.
func (c Caller) String() string {
	if c.Name == "" {
		return c.Address
	}
	return c.Name + " at " + c.Address
}

type callerKey struct{}

// CallerOf returns the caller that a guard admitted.
func CallerOf(ctx context.Context) Caller {
	caller, _ := ctx.Value(callerKey{}).(Caller)
	return caller
}

// Guard authenticates the clients of a listener.
type Guard struct {
	// TLS is nil for plain text.
	TLS      *tls.Config
	keys     []key
	expiries []expiry
}

type key struct {
	digest [sha256.Size]byte
	owner  string
	role   pb.Role
}

// NewGuard reads the files that c names.
func (c *Config) NewGuard() (*Guard, error) {
	guard := &Guard{expiries: c.expiries()}
	if err := refuseExpired(guard.expiries, time.Now()); err != nil {
		return nil, err
	}
	identity, err := c.identity()
	if err != nil {
		return nil, err
	}
	if identity != nil {
		guard.TLS = &tls.Config{MinVersion: tls.VersionTLS12, Certificates: identity}
	}
	if c.ClientCA != "" {
		if guard.TLS == nil {
			return nil, errors.New("--tls-client-ca needs TLS: give --tls-cert and --tls-key too")
		}
		guard.TLS.ClientAuth = tls.RequireAndVerifyClientCert
		guard.TLS.ClientCAs, err = readAuthority(c.ClientCA)
		if err != nil {
			return nil, err
		}
	}
	// A token in both files matches last as an observer's, the lesser role.
	badOperators := guard.addTokens(c.OperatorTokens, pb.Role_ROLE_OPERATOR)
	badObservers := guard.addTokens(c.ObserverTokens, pb.Role_ROLE_OBSERVER)
	return guard, errors.Join(badOperators, badObservers)
}

func (g *Guard) addTokens(path string, role pb.Role) error {
	if path == "" {
		return nil
	}
	tokens, err := readTokens(path)
	for _, t := range tokens {
		g.keys = append(g.keys, key{digest: sha256.Sum256([]byte(t.secret)), owner: t.owner, role: role})
	}
	return err
}

var (
	errNoToken    = errors.New("a token is needed: give --token-file, or the header `authorization: Bearer TOKEN`")
	errWrongToken = errors.New("the token is not known here: check it against --operator-tokens and --observer-tokens")
	errObserver   = errors.New("an observer may only describe, watch and read: use an operator's token or certificate")
)

// identify finds the caller behind a token and a connection. A certificate's
// holder is an operator unless its organisational unit is "observer". With both
// a certificate and a token, the lesser role applies.
func (g *Guard) identify(secret string, connection *tls.ConnectionState, address string) (Caller, error) {
	caller := Caller{Address: address, Role: pb.Role_ROLE_OPERATOR}
	if connection != nil && len(connection.VerifiedChains) > 0 {
		subject := connection.VerifiedChains[0][0].Subject
		caller.Name = subject.CommonName
		isObserver := func(unit string) bool { return strings.EqualFold(unit, "observer") }
		if slices.ContainsFunc(subject.OrganizationalUnit, isObserver) {
			caller.Role = pb.Role_ROLE_OBSERVER
		}
	}
	if len(g.keys) == 0 {
		return caller, nil
	}
	if secret == "" {
		return Caller{}, errNoToken
	}
	// Digests have one length, and every key is compared, so the time taken says nothing of any token.
	digest := sha256.Sum256([]byte(secret))
	match := -1
	for i, k := range g.keys {
		match = subtle.ConstantTimeSelect(subtle.ConstantTimeCompare(digest[:], k.digest[:]), i, match)
	}
	if match < 0 {
		return Caller{}, errWrongToken
	}
	caller.Name = g.keys[match].owner
	caller.Role = min(caller.Role, g.keys[match].role)
	return caller, nil
}
