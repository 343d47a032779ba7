package web

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
)

// audience is the roles that may use a route, beside the cluster's own token. The least of them comes first.
type audience []access.Role

var (
	owners     = audience{}
	submitters = audience{access.Submit}
	readers    = audience{access.Read, access.Submit}
	monitors   = audience{access.Read, access.Submit, access.Monitor}
	members    = audience{access.Read, access.Submit, access.Worker}
)

func (a audience) refusal(role access.Role) error {
	needed := "the cluster's own token"
	if len(a) > 0 {
		needed = "one from muster token --role " + string(a[0])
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

// guard asks for a token, and keeps web pages out. A page of another site gives itself away by its Origin, and
// one whose own name has been pointed at this machine by its Host.
func (s *server) guard(allowed audience, next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asPost := *r // the check lets a GET pass, and a backup is a GET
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
