package console

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// MaxViewers bounds the pages that are open at once.
	MaxViewers    = 32
	writePatience = 30 * time.Second

	policy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

//go:embed page
var files embed.FS

func (c *Console) handler() http.Handler {
	page, _ := fs.Sub(files, "page")
	viewers, mux := make(chan struct{}, MaxViewers), http.NewServeMux()
	mux.Handle("GET /", c.guard.Require(pb.Role_ROLE_OBSERVER, http.FileServerFS(page)))
	mux.Handle("POST /command", c.guard.Require(pb.Role_ROLE_OPERATOR, http.HandlerFunc(c.command)))
	mux.Handle("GET /frames", c.guard.Require(pb.Role_ROLE_OBSERVER, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case viewers <- struct{}{}:
			defer func() { <-viewers }()
			c.stream(w, r)
		default:
			http.Error(w, fmt.Sprintf("%d pages are open already, which is the limit: close one", MaxViewers), http.StatusServiceUnavailable)
		}
	})))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		if err := c.checkSource(r); err != nil {
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		mux.ServeHTTP(w, r)
	})
}

// checkSource refuses what another web page could cause: a request from its
// origin, or one to a name of its own that it has pointed at this address.
func (c *Console) checkSource(r *http.Request) error {
	if name := (&url.URL{Host: r.Host}).Hostname(); !c.answersTo(name) {
		return fmt.Errorf("this console does not answer to the name %q: use its address, or start it with --allow-host", name)
	}
	origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
	parsed, err := url.Parse(origin)
	if origin != "" && (err != nil || !strings.EqualFold(parsed.Host, r.Host)) || r.Method != http.MethodGet && site != "" && site != "same-origin" {
		return errors.New("requests from other web pages are refused: open the console itself")
	}
	return nil
}

func (c *Console) answersTo(name string) bool {
	own, _, _ := net.SplitHostPort(c.config.listen)
	switch {
	case socket.LoopbackHost(name), net.ParseIP(name) != nil && !socket.Loopback(c.config.listen):
		return true
	case c.guard.TLS != nil && c.guard.TLS.Certificates[0].Leaf.VerifyHostname(name) == nil:
		return true
	}
	return name != "" && slices.ContainsFunc(append([]string{own}, c.config.hosts...), func(host string) bool { return strings.EqualFold(host, name) })
}

// stream sends frames as server-sent events. A slow page gets fewer, each with the latest of everything.
func (c *Console) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	control := http.NewResponseController(w)
	for serial, err := uint64(0), error(nil); err == nil; {
		var next frame
		next, serial = c.bench.since(serial)
		text, _ := json.Marshal(next)
		_ = control.SetWriteDeadline(time.Now().Add(writePatience))
		_, err = fmt.Fprintf(w, "data: %s\n\n", text)
		err = errors.Join(err, control.Flush(), timing.Sleep(r.Context(), frameEvery))
	}
}
