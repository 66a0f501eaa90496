package console

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/system/timing"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

const (
	// MaxViewers bounds the pages that are open at once.
	MaxViewers    = 32
	writePatience = 30 * time.Second

	policy = "default-src 'self'; base-uri 'none'; form-action 'none'; " +
		"frame-ancestors 'none'; require-trusted-types-for 'script'"
)

//go:embed page
var files embed.FS

func (c *Console) handler() http.Handler {
	page, _ := fs.Sub(files, "page")
	mux := http.NewServeMux()
	mux.Handle("GET /", c.guard.Require(pb.Role_ROLE_OBSERVER, http.FileServerFS(page)))
	mux.Handle("GET /frames", c.guard.Require(pb.Role_ROLE_OBSERVER, limitViewers(c.serveFrames)))
	mux.Handle("POST /command", c.guard.Require(pb.Role_ROLE_OPERATOR, http.HandlerFunc(c.serveCommand)))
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

// limitViewers refuses a request while MaxViewers others are being served.
func limitViewers(serve http.HandlerFunc) http.HandlerFunc {
	viewers := make(chan struct{}, MaxViewers)
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case viewers <- struct{}{}:
			defer func() { <-viewers }()
			serve(w, r)
		default:
			message := fmt.Sprintf("%d pages are open already, which is the limit: close one", MaxViewers)
			http.Error(w, message, http.StatusServiceUnavailable)
		}
	}
}

// serveFrames sends frames as server-sent events. A slow page gets fewer, each with the latest of everything.
func (c *Console) serveFrames(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	var serial uint64
	for {
		var changes frame
		changes, serial = c.bench.since(serial)
		if err := writeFrame(w, changes); err != nil {
			return
		}
		if err := timing.Sleep(r.Context(), frameEvery); err != nil {
			return
		}
	}
}

func writeFrame(w http.ResponseWriter, f frame) error {
	text, _ := json.Marshal(f)
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(writePatience))
	if _, err := fmt.Fprintf(w, "data: %s\n\n", text); err != nil {
		return err
	}
	return control.Flush()
}
