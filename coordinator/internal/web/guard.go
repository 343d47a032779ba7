package web

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
)

// roles lists the roles that may use a route. The cluster's own token may use every route. The first role is the one that a
// refusal recommends.
type roles []access.Role

var (
	owners     = roles{}
	submitters = roles{access.Submit}
	readers    = roles{access.Read, access.Submit}
	monitors   = roles{access.Read, access.Submit, access.Monitor}
	members    = roles{access.Read, access.Submit, access.Worker}
	anyRole    = roles(access.Derived)
)

func (allowed roles) refusal(role access.Role) error {
	needed := "the cluster's own token"
	if len(allowed) > 0 {
		needed = "one from muster token --role " + string(allowed[0])
	}
	return api.Errorf(http.StatusForbidden, "a token of the role %s may not do this; give %s", role, needed)
}

// tokenOf returns a request's token. HTTP lets the scheme before it be written in any case, as in "bearer".
func tokenOf(r *http.Request) string {
	value := r.Header.Get("Authorization")
	if scheme, token, _ := strings.Cut(value, " "); strings.EqualFold(scheme, "Bearer") {
		return token
	}
	return value
}

// guard passes a request on only if its token has one of the allowed roles. It also refuses requests that a browser sends
// for another site's page. Such a request has a foreign Origin header, or a foreign Host header if the site has pointed its
// own name at this machine (DNS rebinding).
func (s *server) guard(allowed roles, next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asPost := *r // the origin check lets every GET pass, but a GET can download a backup
		asPost.Method = http.MethodPost
		host := (&url.URL{Host: r.Host}).Hostname()
		rebound := s.Keys.Token == "" && access.IsLoopback(s.Listen.Host) && !access.IsLoopback(host) && host != s.Advertise.Host
		switch role := s.Keys.RoleOf(tokenOf(r)); {
		case rebound:
			answer(w, nil, api.Errorf(http.StatusForbidden, "without a token, this coordinator answers only as localhost or a loopback address, not as %q", host))
		case origins.Check(&asPost) != nil:
			answer(w, nil, api.Errorf(http.StatusForbidden, "cross-origin requests are refused"))
		case role == access.Cluster || slices.Contains(allowed, role):
			next.ServeHTTP(w, r)
		case role == access.Stranger:
			w.Header().Set("WWW-Authenticate", "Bearer")
			answer(w, nil, api.Errorf(http.StatusUnauthorized, "the token is missing or wrong; give the cluster's with --token or --token-file"))
		default:
			answer(w, nil, allowed.refusal(role))
		}
	})
}
