package coordinator

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/dashboard"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
)

// endpoint answers with a value that is sent as JSON, with other content, or with an error.
type endpoint func(*http.Request) (any, error)

type content struct {
	kind  string
	write func(io.Writer) error
}

// routes lists the API. docs/openapi.yaml describes it, and a test holds the two together.
func (n *Node) routes() map[string]http.Handler {
	action := func(a ledger.Action) http.Handler {
		return n.atLeader(func(t *term, r *http.Request) (any, error) { return t.postControl(r, a) })
	}
	return map[string]http.Handler{
		"POST /v1/jobs":              n.atLeader((*term).postJob),
		"GET /v1/jobs":               n.atLeader(func(t *term, _ *http.Request) (any, error) { return t.Jobs() }),
		"GET /v1/jobs/{id}":          n.atLeader((*term).getStatus),
		"DELETE /v1/jobs/{id}":       action(ledger.Delete),
		"POST /v1/jobs/{id}/pause":   action(ledger.Pause),
		"POST /v1/jobs/{id}/resume":  action(ledger.Resume),
		"POST /v1/jobs/{id}/cancel":  action(ledger.Cancel),
		"GET /v1/jobs/{id}/result":   n.atLeader((*term).getResult),
		"GET /v1/jobs/{id}/instance": n.atLeader((*term).getInstance),
		"GET /v1/jobs/{id}/view":     n.atLeader((*term).getView),
		"GET /v1/scale":              n.atLeader((*term).getScale),
		"GET /metrics":               n.guard(n.metrics()),
		"GET /v1/cluster":            n.atLeader(func(t *term, _ *http.Request) (any, error) { return t.cluster(), nil }),
		"GET /v1/backup":             n.atLeader((*term).backup),
		"POST /v1/restore":           n.atLeader((*term).restore),
		"GET /v1/peer":               n.guard(endpoint(n.peer)),
		"GET /healthz":               probe(func() bool { return true }),
		"GET /readyz":                probe(n.ready),
	}
}

func (n *Node) handler() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range n.routes() {
		mux.Handle(pattern, handler)
	}
	dashboard.Serve(mux)
	return mux
}

func probe(holds func() bool) endpoint {
	return func(*http.Request) (any, error) {
		if !holds() {
			return nil, transport.ErrRetry
		}
		return map[string]bool{"ok": true}, nil
	}
}

// guard asks for the token, and keeps web pages out. A page of another site gives itself away by its Origin, and
// one whose own name has been pointed at this machine by its Host.
func (n *Node) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asPost := *r // the check lets a GET pass, and a backup is a GET
		asPost.Method = http.MethodPost
		host := (&url.URL{Host: r.Host}).Hostname()
		rebound := n.Credentials.Token == "" && transport.IsLoopback(n.Listen.Host) && !transport.IsLoopback(host) && host != n.Advertise.Host
		monitoring := r.URL.Path == "/metrics" || r.URL.Path == "/v1/scale"
		switch token, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); {
		case rebound:
			answer(w, nil, api.Errorf(http.StatusForbidden, "without a token, this coordinator answers only as localhost or a loopback address, not as %q", host))
		case origins.Check(&asPost) != nil:
			answer(w, nil, api.Errorf(http.StatusForbidden, "cross-origin requests are refused"))
		case !n.Credentials.Admits(token) && (!monitoring || !n.Credentials.Monitor().Admits(token)):
			w.Header().Set("WWW-Authenticate", "Bearer")
			answer(w, nil, api.Errorf(http.StatusUnauthorized, "the token is missing or wrong; give the cluster's with --token or --token-file"))
		default:
			next.ServeHTTP(w, r)
		}
	})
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
		panic(http.ErrAbortHandler) // so that the client cannot take a part for the whole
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

// refuse blames an error on the request.
func refuse(err error, subject string) error {
	if limit, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return api.Errorf(http.StatusRequestEntityTooLarge, "this is over %d MiB, as sent or unpacked; raise the coordinator's --max-instance-mb", limit.Limit>>20)
	}
	return api.Errorf(http.StatusBadRequest, "%s", strings.TrimPrefix(subject+": "+err.Error(), ": "))
}

func (t *term) getStatus(r *http.Request) (any, error) {
	wait, err := time.ParseDuration(cmp.Or(r.URL.Query().Get("wait"), "0"))
	if err != nil {
		return nil, api.Errorf(http.StatusBadRequest, "the parameter wait must be a duration such as 10s")
	}
	return t.Status(r.Context(), r.PathValue("id"), min(wait, time.Minute))
}

func (t *term) postControl(r *http.Request, action ledger.Action) (any, error) {
	limits, err := api.ParseLimits(r.URL.Query())
	if err != nil {
		return nil, refuse(err, "")
	}
	return t.Control(ledger.Control{Job: r.PathValue("id"), Action: action, TimeLimit: limits.TimeLimit, Until: limits.Until})
}

func (t *term) getInstance(r *http.Request) (any, error) {
	var blob protocol.Blob
	if err := t.view(r.PathValue("id"), func(job *ledger.Job) { blob = job.Spec.Instance }); err != nil {
		return nil, err
	}
	instance, err := protocol.Open(t, blob)
	return content{"application/json", func(w io.Writer) error {
		_, err := io.Copy(w, instance)
		return err
	}}, err
}
