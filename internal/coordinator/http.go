package coordinator

import (
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
	"github.com/muster/muster/problem"
)

// mostBytes limits an instance, both as sent and unpacked.
const mostBytes = 1 << 30

// endpoint answers with JSON: a value, a reader that holds JSON, or an error.
type endpoint func(*http.Request) (any, error)

func (n *Node) routes() http.Handler {
	ok := map[string]bool{"ok": true}
	mux := http.NewServeMux()
	for pattern, e := range map[string]endpoint{
		"POST /v1/jobs":              n.postJob,
		"GET /v1/jobs":               func(*http.Request) (any, error) { return n.Jobs() },
		"GET /v1/jobs/{id}":          n.getStatus,
		"GET /v1/jobs/{id}/result":   func(r *http.Request) (any, error) { return n.Result(r.PathValue("id")) },
		"GET /v1/jobs/{id}/instance": n.getInstance,
		"GET /v1/cluster":            func(*http.Request) (any, error) { return n.Cluster() },
		"GET /healthz":               func(*http.Request) (any, error) { return ok, nil },
		"GET /readyz":                func(*http.Request) (any, error) { _, err := n.leading(); return ok, err },
	} {
		mux.Handle(pattern, n.guard(e))
	}
	return mux
}

// guard keeps web pages out. A page of another site gives itself away by its Origin, and one whose own
// name has been pointed at this machine by its Host.
func (n *Node) guard(e endpoint) endpoint {
	origins := http.NewCrossOriginProtection()
	return func(r *http.Request) (any, error) {
		if host := (&url.URL{Host: r.Host}).Hostname(); transport.IsLoopback(n.Listen.Host) && !transport.IsLoopback(host) {
			return nil, api.Errorf(http.StatusForbidden, "this coordinator answers only as localhost or a loopback address, not as %q", host)
		}
		if err := origins.Check(r); err != nil {
			return nil, api.Errorf(http.StatusForbidden, "%v", err)
		}
		return e(r)
	}
}

func (e endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	answer, err := e(r)
	if err != nil {
		refusal := refusalFor(err)
		w.WriteHeader(refusal.Code)
		answer = refusal
	}
	// A write fails only if the client has gone.
	if stream, isStream := answer.(io.Reader); isStream {
		_, _ = io.Copy(w, stream)
	} else {
		_ = json.NewEncoder(w).Encode(answer)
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

func (n *Node) postJob(r *http.Request) (any, error) {
	in, submission, err := readSubmission(r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, api.Errorf(http.StatusRequestEntityTooLarge, "the instance is over %d MiB; use shorter names, or split it", mostBytes>>20)
	}
	if err != nil {
		return nil, api.Errorf(http.StatusBadRequest, "%v", err)
	}
	id, err := n.Submit(in, submission, 0)
	if err != nil {
		return nil, err
	}
	return n.Status(r.Context(), id, 0)
}

func readSubmission(r *http.Request) (in *problem.Instance, s api.Submission, err error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, s, err
	}
	if s, err = api.ParseSubmission(query); err != nil {
		return nil, s, err
	}
	s.Key = r.Header.Get(api.KeyHeader)
	body := http.MaxBytesReader(nil, r.Body, mostBytes)
	if r.Header.Get("Content-Encoding") == "gzip" {
		if body, err = gzip.NewReader(body); err != nil {
			return nil, s, err
		}
		body = http.MaxBytesReader(nil, body, mostBytes)
	}
	if in, err = format.Read(body, format.Options{Format: s.Format}); err != nil {
		return nil, s, err
	}
	return in, s, s.Apply(in)
}

func (n *Node) getStatus(r *http.Request) (any, error) {
	wait, err := time.ParseDuration(cmp.Or(r.URL.Query().Get("wait"), "0"))
	if err != nil {
		return nil, api.Errorf(http.StatusBadRequest, "the parameter wait must be a duration such as 10s")
	}
	return n.Status(r.Context(), r.PathValue("id"), min(wait, time.Minute))
}

func (n *Node) getInstance(r *http.Request) (any, error) {
	t, err := n.leading()
	if err != nil {
		return nil, err
	}
	var blob protocol.Blob
	if err := t.view(r.PathValue("id"), func(job *ledger.Job) { blob = job.Spec.Instance }); err != nil {
		return nil, err
	}
	return protocol.Open(t, blob)
}
