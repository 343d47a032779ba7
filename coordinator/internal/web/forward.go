package coordinator

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httputil"
	"net/url"
	"time"

	"github.com/muster/muster/internal/transport"
)

// forwardedHeader keeps a request from going round between coordinators that disagree about who leads.
const forwardedHeader = "Muster-Forwarded"

// atLeader serves a request here if this node leads, and otherwise passes it on. It sits out an election.
func (n *Node) atLeader(serve func(*term, *http.Request) (any, error)) http.Handler {
	const election = 3 * time.Second
	return n.guard(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for start := time.Now(); time.Since(start) < election && r.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			if t := n.term.Load(); t != nil {
				value, err := serve(t, r)
				answer(w, value, err)
				return
			}
			if leader := n.leader(); leader != "" && leader != n.id() {
				if r.Header.Get(forwardedHeader) != "" {
					break
				}
				n.forward(w, r, leader)
				return
			}
		}
		answer(w, nil, transport.ErrRetry)
	}))
}

func (n *Node) forward(w http.ResponseWriter, r *http.Request, leader string) {
	// A leader that is frozen or cut off never answers, but it is soon replaced.
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	go func() {
		defer cancel()
		for ctx.Err() == nil && n.leader() == leader {
			time.Sleep(100 * time.Millisecond)
		}
	}()
	target := &url.URL{Scheme: "http", Host: leader}
	if n.Credentials.HasCertificate() {
		target.Scheme = "https"
	}
	proxy := httputil.ReverseProxy{
		Transport: n.peers, ErrorLog: slog.NewLogLogger(n.Log.Handler(), slog.LevelDebug),
		Rewrite: func(p *httputil.ProxyRequest) {
			p.SetURL(target)
			p.Out.URL.RawQuery = p.In.URL.RawQuery // a faulty one is for the leader to refuse, not for the proxy to trim
			p.Out.Header.Set(forwardedHeader, "1")
			p.Out.Header.Del("Origin") // checked here, against this node's name
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { answer(w, nil, transport.ErrRetry) },
	}
	proxy.ServeHTTP(w, r.WithContext(ctx))
}
