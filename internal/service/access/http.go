package access

import (
	"context"
	"crypto/tls"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
)

// Require admits to next only callers with a role, and puts the Caller in the
// request's context. A browser gives its token as the password of Basic authentication.
func (g *Guard) Require(role pb.Role, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, secret, _ := r.BasicAuth()
		if scheme, value, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "bearer") {
			secret = value
		}
		caller, err := g.identify(secret, r.TLS, r.RemoteAddr)
		switch {
		case err != nil:
			w.Header().Set("WWW-Authenticate", `Basic realm="Umbilical: give your token as the password"`)
			http.Error(w, err.Error(), http.StatusUnauthorized)
		case caller.Role < role:
			http.Error(w, errObserver.Error(), http.StatusForbidden)
		default:
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)))
		}
	})
}

// ServeHTTP serves on a listener, over TLS if the guard has it, until ctx ends.
func (g *Guard) ServeHTTP(ctx context.Context, listener net.Listener, handler http.Handler, log *slog.Logger) {
	if g.TLS != nil {
		listener = tls.NewListener(listener, g.TLS)
	}
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    64 << 10,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelDebug),
	}
	unlink := context.AfterFunc(ctx, func() { _ = server.Close() })
	defer unlink()
	err := server.Serve(listener)
	if ctx.Err() == nil {
		log.Error("the HTTP server stopped", "cause", err)
	}
}

// URL returns where a browser finds a listener.
func (g *Guard) URL(listener net.Listener) string {
	if g.TLS != nil {
		return "https://" + socket.Local(listener.Addr().String())
	}
	return "http://" + socket.Local(listener.Addr().String())
}
