// Package web is the coordinator's HTTP API. It routes requests, checks their tokens, parses parameters and uploads, and
// forwards requests to the leading coordinator. Package leader does what the requests ask for.
package web

import (
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/muster/muster/coordinator/internal/dashboard"
	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/coordinator/internal/metrics"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/transport"
)

// endpoint handles a request. The value that it returns is sent as JSON, unless it is a content.
type endpoint func(*http.Request) (any, error)

// content is an answer with its own media type.
type content struct {
	kind  string
	write func(io.Writer) error
}

// server answers for one coordinator.
type server struct {
	*leader.Service
	maxInstance int64 // bytes, both as sent and unpacked
	uploads     uploadLimiter
	peers       *http.Transport
}

// Routes lists the API. docs/openapi.yaml describes it, and a test checks that the two agree.
func Routes(service *leader.Service, maxInstance int64) map[string]http.Handler {
	s := &server{Service: service, maxInstance: maxInstance, uploads: newUploadLimiter(maxInstance), peers: &http.Transport{
		TLSClientConfig: service.Keys.ClientTLS(), DialContext: (&net.Dialer{Timeout: 2 * time.Second}).DialContext, IdleConnTimeout: time.Minute,
	}}
	return map[string]http.Handler{
		"POST /v1/jobs":              s.atLeader(submitters, s.postJob),
		"POST /v1/inspect":           s.guard(submitters, endpoint(s.inspect)),
		"GET /v1/jobs":               s.atLeader(readers, func(t *leader.Term, _ *http.Request) (any, error) { return t.Jobs() }),
		"GET /v1/jobs/{id}":          s.atLeader(readers, getStatus),
		"DELETE /v1/jobs/{id}":       s.atLeader(submitters, control(ledger.Delete)),
		"POST /v1/jobs/{id}/pause":   s.atLeader(submitters, control(ledger.Pause)),
		"POST /v1/jobs/{id}/resume":  s.atLeader(submitters, control(ledger.Resume)),
		"POST /v1/jobs/{id}/extend":  s.atLeader(submitters, postExtend),
		"POST /v1/jobs/{id}/cancel":  s.atLeader(submitters, control(ledger.Cancel)),
		"GET /v1/jobs/{id}/result":   s.atLeader(readers, getResult),
		"GET /v1/jobs/{id}/instance": s.atLeader(readers, getInstance),
		"GET /v1/jobs/{id}/view":     s.atLeader(readers, getView),
		"GET /v1/jobs/{id}/question": s.atLeader(readers, getQuestion),
		"POST /v1/jobs/{id}/pieces":  s.atLeader(submitters, postPiece),
		"GET /v1/scale":              s.atLeader(monitors, getScale),
		"GET /metrics":               s.guard(monitors, metrics.Handler(service)),
		"GET /v1/cluster":            s.atLeader(members, func(t *leader.Term, _ *http.Request) (any, error) { return t.Cluster(), nil }),
		"GET /v1/backup":             s.atLeader(owners, backup),
		"POST /v1/restore":           s.atLeader(owners, s.restore),
		"GET /v1/peer":               s.guard(owners, endpoint(func(r *http.Request) (any, error) { return s.Peer(r.Context(), s.Leads()) })),
		"GET /v1/role": s.guard(anyRole, endpoint(func(r *http.Request) (any, error) {
			return map[string]access.Role{"role": s.Keys.RoleOf(tokenOf(r))}, nil
		})),
		"GET /healthz": probe(func() bool { return true }),
		"GET /readyz":  probe(s.Ready),
	}
}

// Handler serves the routes and the dashboard.
func Handler(routes map[string]http.Handler) http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range routes {
		mux.Handle(pattern, handler)
	}
	dashboard.Serve(mux)
	return withStallTimeout(mux)
}

// probe returns a health check, which answers 503 while holds returns false.
func probe(holds func() bool) endpoint {
	return func(*http.Request) (any, error) {
		if !holds() {
			return nil, transport.ErrRetry
		}
		return map[string]bool{"ok": true}, nil
	}
}

func (e endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	value, err := e(r)
	answer(w, value, err)
}

func answer(w http.ResponseWriter, value any, err error) {
	code := http.StatusOK
	if err != nil {
		refusal := refusalFor(err)
		value, code = refusal, refusal.Code
	}
	body, isContent := value.(content)
	if !isContent {
		body = content{"application/json", func(w io.Writer) error { return json.NewEncoder(w).Encode(value) }}
	}
	w.Header().Set("Content-Type", body.kind)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'")
	if w.WriteHeader(code); body.write(w) != nil {
		panic(http.ErrAbortHandler) // breaks the connection, so that the client cannot take a truncated body for a whole one
	}
}

func refusalFor(err error) *api.Error {
	if refusal, ok := errors.AsType[*api.Error](err); ok {
		return refusal
	}
	if errors.Is(err, transport.ErrRetry) {
		return &api.Error{Code: http.StatusServiceUnavailable, Message: err.Error()}
	}
	return &api.Error{Code: http.StatusInternalServerError, Message: err.Error()}
}
