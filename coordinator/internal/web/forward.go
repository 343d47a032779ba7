package web

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httputil"
	"net/url"
	"time"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// forwardedHeader keeps a request from going round between coordinators that disagree about who leads.
const forwardedHeader = "Muster-Forwarded"

// atLeader serves a request here if this node leads, and otherwise forwards it to the leader. While there is no leader, it
// waits up to three seconds for an election, and then tells the client to retry.
func (s *server) atLeader(allowed roles, serve func(*leader.Term, *http.Request) (any, error)) http.Handler {
	const election = 3 * time.Second
	return s.guard(allowed, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for start := time.Now(); time.Since(start) < election && r.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			if t, err := s.Confirmed(r.Context()); err == nil {
				value, err := serve(t, r)
				answer(w, value, err)
				return
			}
			if other, known := s.OtherLeader(); known {
				if r.Header.Get(forwardedHeader) != "" {
					break
				}
				s.forward(w, r, other)
				return
			}
		}
		answer(w, nil, transport.ErrRetry)
	}))
}

func (s *server) forward(w http.ResponseWriter, r *http.Request, to access.Address) {
	// A leader that is frozen or cut off never answers. It is soon replaced, so the request is cancelled when the leader changes.
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	go func() {
		defer cancel()
		for now, known := to, true; ctx.Err() == nil && known && now == to; now, known = s.OtherLeader() {
			time.Sleep(100 * time.Millisecond)
		}
	}()
	target := &url.URL{Scheme: "http", Host: to.String()}
	if s.Keys.HasCertificate() {
		target.Scheme = "https"
	}
	proxy := httputil.ReverseProxy{
		Transport: s.peers, ErrorLog: slog.NewLogLogger(s.Log.Handler(), slog.LevelDebug),
		Rewrite: func(p *httputil.ProxyRequest) {
			p.SetURL(target)
			p.Out.URL.RawQuery = p.In.URL.RawQuery // the proxy would drop a malformed parameter, which the leader should refuse
			p.Out.Header.Set(forwardedHeader, "1")
			p.Out.Header.Del("Origin") // guard has checked it against this node's name, which is not the leader's
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { answer(w, nil, transport.ErrRetry) },
	}
	proxy.ServeHTTP(w, r.WithContext(ctx))
}
