package access

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
)

// warnWithin is how near its end a certificate must be to be warned of.
const warnWithin = 14 * 24 * time.Hour

// expiry is when the certificates of a file stop working.
type expiry struct {
	path string
	at   time.Time
}

func (e expiry) describe(now time.Time) string {
	verb := "expires"
	if now.After(e.at) {
		verb = "expired"
	}
	return fmt.Sprintf("the certificate in %s %s on %s: replace it, and restart what uses it",
		e.path, verb, e.at.UTC().Format("2006-01-02 15:04 MST"))
}

// expiries reads when our own certificate and the authorities end. Our own
// needs all of its chain, and a file of authorities needs any one of them.
func (c *Config) expiries() (all []expiry) {
	add := func(path string, outranks func(a, b time.Time) bool) {
		found := expiry{path: path}
		for _, certificate := range certificatesIn(path) {
			if found.at.IsZero() || outranks(certificate.NotAfter, found.at) {
				found.at = certificate.NotAfter
			}
		}
		if !found.at.IsZero() && !slices.Contains(all, found) {
			all = append(all, found)
		}
	}
	add(c.Cert, time.Time.Before)
	add(c.CA, time.Time.After)
	add(c.ClientCA, time.Time.After)
	return all
}

// certificatesIn passes over what it cannot read, which is reported where the file is used.
func certificatesIn(path string) (certificates []*x509.Certificate) {
	if path == "" {
		return nil
	}
	text, _ := textfile.Read(path, maxFileSize)
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			certificates = append(certificates, certificate)
		}
	}
	return certificates
}

func refuseExpired(expiries []expiry, now time.Time) error {
	for _, e := range expiries {
		if now.After(e.at) {
			return fmt.Errorf("%s (this host's date is %s)", e.describe(now), now.UTC().Format(time.DateOnly))
		}
	}
	return nil
}

// Warnings names each certificate in use that expires within 14 days, or has expired since the start.
func (g *Guard) Warnings(now time.Time) (warnings []string) {
	for _, e := range g.expiries {
		if e.at.Sub(now) < warnWithin {
			warnings = append(warnings, e.describe(now))
		}
	}
	return warnings
}

// LogWarnings logs Warnings now, and once a day until ctx ends.
func (g *Guard) LogWarnings(ctx context.Context, log *slog.Logger) {
	warn := func(now time.Time) {
		for _, warning := range g.Warnings(now) {
			log.Warn(warning)
		}
	}
	warn(time.Now())
	timing.Every(ctx, 24*time.Hour, warn)
}
