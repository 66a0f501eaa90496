package console

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
)

// checkSource refuses what another web page could cause: a request from its
// origin, or one to a name of its own that it has pointed at this address.
func (c *Console) checkSource(r *http.Request) error {
	name := (&url.URL{Host: r.Host}).Hostname()
	if !c.answersTo(name) {
		return fmt.Errorf("this console does not answer to the name %q: "+
			"use its address, or start it with --allow-host", name)
	}
	if hasOtherOrigin(r) || writesFromOtherSite(r) {
		return errors.New("requests from other web pages are refused: open the console itself")
	}
	return nil
}

func hasOtherOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" {
		return false
	}
	parsed, err := url.Parse(origin)
	return err != nil || !strings.EqualFold(parsed.Host, r.Host)
}

// writesFromOtherSite passes a GET, so that another page may link to the console.
func writesFromOtherSite(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	return r.Method != http.MethodGet && site != "" && site != "same-origin"
}

func (c *Console) answersTo(name string) bool {
	if socket.LoopbackHost(name) {
		return true
	}
	isAddress := net.ParseIP(name) != nil
	if isAddress && !socket.Loopback(c.config.listen) {
		return true
	}
	if c.guard.TLS != nil && c.guard.TLS.Certificates[0].Leaf.VerifyHostname(name) == nil {
		return true
	}
	if name == "" {
		return false
	}
	isName := func(allowed string) bool { return strings.EqualFold(allowed, name) }
	own, _, _ := net.SplitHostPort(c.config.listen)
	return isName(own) || slices.ContainsFunc(c.config.hosts, isName)
}
