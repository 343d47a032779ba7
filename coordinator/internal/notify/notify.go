// Package notify posts to the URLs that jobs name, and only on the hosts that the coordinator allows. A URL may hold a
// secret, so no error repeats more of it than its host.
package notify

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/internal/api"
)

// Hosts are those that may be posted to. One without a port stands for ports 80 and 443.
type Hosts []*url.URL

// Allow reads a list of HOST or HOST:PORT.
func Allow(list []string) (hosts Hosts, err error) {
	for _, entry := range list {
		entry = strings.TrimSpace(entry)
		host, err := url.Parse("//" + entry)
		if err != nil || host.Host != entry || host.Hostname() == "" || strings.Contains(entry, "*") {
			return nil, errors.New("--notify-allow takes hosts, as in hooks.example.com or 10.0.0.5:8080, without a scheme, a path or a wildcard")
		}
		hosts = append(hosts, host)
	}
	return hosts, nil
}

var usualPort = map[string]string{"http": "80", "https": "443"}

// Check fails unless the URL may be posted to.
func (hosts Hosts) Check(address string) error {
	target, err := url.Parse(address)
	if err != nil || usualPort[target.Scheme] == "" || target.Hostname() == "" {
		return api.Refuse(errors.New("--notify is not a URL; write it as https://HOST/PATH"))
	}
	port := cmp.Or(target.Port(), usualPort[target.Scheme])
	if !slices.ContainsFunc(hosts, func(h *url.URL) bool {
		return strings.EqualFold(h.Hostname(), target.Hostname()) && port == cmp.Or(h.Port(), usualPort[target.Scheme])
	}) {
		return api.Errorf(http.StatusForbidden, "the coordinator may not post to %q; add that to its --notify-allow", target.Host)
	}
	return nil
}

// client follows no redirect and uses no proxy, so it talks to no host but the one that was checked.
var client = http.Client{
	Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 30 * time.Second,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Post sends a value as JSON, once. If that fails, it says whether another try may do better.
func (hosts Hosts) Post(ctx context.Context, address, key string, value any) (again bool, err error) {
	body, err := json.Marshal(value)
	if err := cmp.Or(hosts.Check(address), err); err != nil { // the list may have changed since the job was submitted
		return false, err
	}
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body)) // Check has parsed it
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set(api.KeyHeader, key)
	answer, err := client.Do(request)
	if err != nil {
		return true, errors.Unwrap(err)
	}
	defer answer.Body.Close()
	switch code := answer.StatusCode; code / 100 {
	case 2:
		return false, nil
	case 3:
		return false, fmt.Errorf("%s answered %d, and redirects are not followed", request.URL.Host, code)
	default:
		return code >= 500 || code == http.StatusRequestTimeout || code == http.StatusTooManyRequests, fmt.Errorf("%s answered %d", request.URL.Host, code)
	}
}
