package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net"
	"net/http"
	"net/netip"
	"time"
)

const (
	// maxSeconds is the longest recording that is taken.
	maxSeconds = 30
	// maxRequest holds such a recording at 96 kHz, in base 64.
	maxRequest = 8 << 20
)

// ErrNotLoopback refuses an address that other machines could reach. The workbench has no log-in.
var ErrNotLoopback = errors.New("the workbench listens on this machine only, so give an address such as 127.0.0.1:8080")

// Listen opens a loopback address.
func Listen(address string) (net.Listener, error) {
	if host, _, err := net.SplitHostPort(address); err != nil || !isLoopback(host) {
		return nil, ErrNotLoopback
	}
	return net.Listen("tcp", address)
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}

// Serve answers requests until the workbench's context ends, and then lets saves finish.
func (w *Workbench) Serve(listener net.Listener) error {
	server := &http.Server{Handler: guard(w.routes()), ReadHeaderTimeout: 10 * time.Second}
	defer context.AfterFunc(w.ctx, func() { _ = server.Close() })()
	err := server.Serve(listener)
	w.editing.Lock()
	defer w.editing.Unlock()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// guard keeps other sites out. The Host check stops a foreign name that is made
// to resolve to this machine, and the Origin check a foreign page that posts here.
func guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; media-src blob:; img-src data:; frame-ancestors 'none'; form-action 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = r.Host
		}
		if origin := r.Header.Get("Origin"); !isLoopback(host) || origin != "" && origin != "http://"+r.Host {
			fail(w, refusal{http.StatusForbidden, "the workbench answers only its own page"})
			return
		}
		r.Body = http.MaxBytesReader(w, r.Body, maxRequest)
		next.ServeHTTP(w, r)
	})
}

// A refusal is an error with its own status.
type refusal struct {
	status int
	reason string
}

func (r refusal) Error() string { return r.reason }

func conflictf(format string, args ...any) error {
	return refusal{http.StatusConflict, "Not saved: " + fmt.Sprintf(format, args...)}
}

func fail(w http.ResponseWriter, err error) {
	r := refusal{status: http.StatusUnprocessableEntity}
	errors.As(err, &r)
	http.Error(w, err.Error(), r.status)
}

// call serves a function of JSON to JSON. An error goes back as plain text.
func call[Request, Reply any](do func(context.Context, Request) (Reply, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request Request
		if err := decode(r, &request); err != nil {
			fail(w, err)
			return
		}
		reply, err := do(r.Context(), request)
		if err != nil {
			fail(w, err)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(reply) // it fails only if the page has gone
	})
}

func decode(r *http.Request, request any) error {
	// No form can send this type, so an old browser that omits Origin cannot be made to.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return refusal{http.StatusUnsupportedMediaType, "the request is not JSON"}
	}
	err := json.NewDecoder(r.Body).Decode(request)
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("the upload is larger than the limit of %d MiB", maxRequest>>20)}
	case err != nil:
		return refusal{http.StatusBadRequest, "the request is not understood: " + err.Error()}
	}
	return nil
}
