// Package notify posts to the URLs that jobs name, and only on the hosts that the coordinator allows. A URL may hold a
// secret, so no error repeats more of it than its host.
package notify

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/muster/muster/internal/api"
)

// GiveUpAfter is how long after a job's end its notice may still be retried.
const GiveUpAfter = 24 * time.Hour

const (
	timeout     = 30 * time.Second // for one post
	mostPerHost = 8                // posts at once to one HOST:PORT
)

// Sender posts notices. Each host has its own limit on connections, so a host that hangs delays no other host's notices,
// and the list of allowed hosts bounds the sockets.
type Sender struct {
	allowed hosts
	client  http.Client

	mu    sync.Mutex
	slots map[string]chan struct{} // by HOST:PORT, with an item for each post under way
	// held has, by URL, the answers whose Retry-After has not passed. Such an answer holds back every notice to its URL, as
	// the jobs of a batch share one. It does not hold back the host, whose other URLs may belong to other people.
	held map[string]*Temporary
}

// NewSender returns a sender to the allowed hosts, each HOST or HOST:PORT. It trusts the public CAs, and those in caFile
// if that is not empty.
func NewSender(allow []string, caFile string) (*Sender, error) {
	allowed, err := parseHosts(allow)
	if err != nil {
		return nil, err
	}
	roots, err := rootsWith(caFile)
	if err != nil {
		return nil, fmt.Errorf("--notify-ca: %w", err)
	}
	// The client follows no redirect and uses no proxy, so it talks to no host but the one that was checked.
	return &Sender{allowed: allowed, slots: map[string]chan struct{}{}, held: map[string]*Temporary{}, client: http.Client{
		Transport: &http.Transport{DisableKeepAlives: true, TLSClientConfig: &tls.Config{RootCAs: roots}}, Timeout: timeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// rootsWith returns the public roots together with a file's certificates. Without a file it returns nil, which crypto/tls
// takes for the public roots.
func rootsWith(caFile string) (*x509.CertPool, error) {
	if caFile == "" {
		return nil, nil
	}
	content, err := os.ReadFile(caFile)
	if err != nil {
		return nil, err
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool() // the system has none, and the file's are still of use
	}
	if !roots.AppendCertsFromPEM(content) {
		return nil, fmt.Errorf("%s holds no PEM certificate", caFile)
	}
	return roots, nil
}

// Check fails unless the URL may be posted to.
func (s *Sender) Check(address string) error {
	_, err := s.allowed.match(address)
	return err
}

// Post sends a value as JSON, once. It may have to wait for its turn at the host, so it calls for the value only then, and
// sends nothing if the value is no longer wanted. An error after which another try may do better is a *Temporary.
func (s *Sender) Post(ctx context.Context, address, key string, value func() (v any, wanted bool)) error {
	host, err := s.allowed.match(address) // the list may have changed since the job was submitted
	if err != nil {
		return err
	}
	slots := s.slotsOf(host)
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	v, wanted := value()
	if !wanted {
		return nil
	}
	if refusal := s.heldBy(address); refusal != nil {
		return refusal
	}
	body, err := json.Marshal(v)
	if err != nil {
		return err
	}
	request, _ := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body)) // match has parsed it
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set(api.KeyHeader, key)
	answer, err := s.client.Do(request)
	if err != nil {
		return unanswered(request.URL.Host, err)
	}
	defer answer.Body.Close()
	switch code := answer.StatusCode; {
	case code/100 == 2:
		return nil
	case code/100 == 3:
		return fmt.Errorf("%s answered %d, and redirects are not followed", request.URL.Host, code)
	case code >= 500 || code == http.StatusRequestTimeout || code == http.StatusTooManyRequests:
		refusal := refusedForNow(request.URL.Host, answer, time.Now())
		s.hold(address, refusal)
		return refusal
	default:
		return fmt.Errorf("%s answered %d", request.URL.Host, code)
	}
}

func (s *Sender) slotsOf(host string) chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.slots[host] == nil {
		s.slots[host] = make(chan struct{}, mostPerHost)
	}
	return s.slots[host]
}

// heldBy returns the earlier answer that forbids a post to the URL for now, or nil.
func (s *Sender) heldBy(address string) *Temporary {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := time.Now()
	maps.DeleteFunc(s.held, func(_ string, refusal *Temporary) bool { return !refusal.NotBefore.After(now) })
	return s.held[address]
}

// hold remembers an answer's Retry-After. It skips one that no notice could wait for, since a single absurd header would
// otherwise fail every later notice to the URL without a try.
func (s *Sender) hold(address string, refusal *Temporary) {
	s.mu.Lock()
	defer s.mu.Unlock()
	wait, earlier := time.Until(refusal.NotBefore), s.held[address]
	if wait > 0 && wait < GiveUpAfter && (earlier == nil || refusal.NotBefore.After(earlier.NotBefore)) {
		s.held[address] = refusal
	}
}
