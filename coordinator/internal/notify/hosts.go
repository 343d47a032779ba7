package notify

import (
	"cmp"
	"errors"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/muster/muster/internal/api"
)

// hosts are the hosts that notices may be posted to. A host without a port stands for ports 80 and 443.
type hosts []*url.URL

// parseHosts reads a list of HOST or HOST:PORT.
func parseHosts(list []string) (allowed hosts, err error) {
	for _, entry := range list {
		entry = strings.TrimSpace(entry)
		host, err := url.Parse("//" + entry)
		if err != nil || host.Host != entry || host.Hostname() == "" || strings.Contains(entry, "*") {
			return nil, errors.New("--notify-allow takes hosts, as in hooks.example.com or 10.0.0.5:8080, without a scheme, a path or a wildcard")
		}
		allowed = append(allowed, host)
	}
	return allowed, nil
}

var usualPort = map[string]string{"http": "80", "https": "443"}

// match returns the HOST:PORT of a URL, spelled as in the list. It fails unless the URL may be posted to.
func (allowed hosts) match(address string) (string, error) {
	target, err := url.Parse(address)
	if err != nil || usualPort[target.Scheme] == "" || target.Hostname() == "" {
		return "", api.Refuse(errors.New("--notify is not a URL; write it as https://HOST/PATH"))
	}
	port := cmp.Or(target.Port(), usualPort[target.Scheme])
	k := slices.IndexFunc(allowed, func(h *url.URL) bool {
		return strings.EqualFold(h.Hostname(), target.Hostname()) && port == cmp.Or(h.Port(), usualPort[target.Scheme])
	})
	if k < 0 {
		return "", api.Errorf(http.StatusForbidden, "the coordinator may not post to %q; add that to its --notify-allow", target.Host)
	}
	return net.JoinHostPort(allowed[k].Hostname(), port), nil
}
