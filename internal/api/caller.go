package api

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/muster/muster/internal/access"
)

// ErrUnreachable says that no coordinator could answer. Asking again is always safe.
var ErrUnreachable = errors.New("no coordinator answers")

// Caller sends requests to any of a cluster's coordinators. It may be used by several goroutines.
type Caller struct {
	servers       []string
	scheme, token string
	http          *http.Client

	preferred atomic.Int64 // the server that answered last
	reached   atomic.Bool  // some attempt has connected to a server
}

// NewCaller returns a caller of the servers. Like a worker, it uses no proxy.
func NewCaller(servers access.Servers, keys access.Keys) *Caller {
	c := &Caller{
		scheme: map[bool]string{false: "http://", true: "https://"}[servers.Secure], token: keys.Token,
		http: &http.Client{Transport: &http.Transport{
			DialContext: (&net.Dialer{Timeout: 2 * time.Second, KeepAlive: 2 * time.Second}).DialContext, TLSClientConfig: keys.ClientTLS(),
			TLSHandshakeTimeout: Brief, ExpectContinueTimeout: Brief, IdleConnTimeout: Brief,
		}},
	}
	for _, address := range servers.Addresses {
		c.servers = append(c.servers, address.String())
	}
	return c
}

// Request is an HTTP request. It must be safe to repeat, since a Caller retries it.
type Request struct {
	Method, Path string // GET if the method is empty
	Header       map[string]string
	Body         []byte
	Timeout      time.Duration // how long an attempt may go without progress
}

// Call sends a request, and returns its JSON answer.
func Call[T any](ctx context.Context, c *Caller, r Request) (value T, err error) {
	err = c.do(ctx, r, into(&value))
	return value, err
}

// Download returns the answer to a GET as it is.
func (c *Caller) Download(ctx context.Context, path string) (content []byte, err error) {
	err = c.do(ctx, Request{Path: path, Timeout: Lengthy}, func(r io.Reader) (err error) {
		content, err = io.ReadAll(r)
		return err
	})
	return content, err
}

// Cluster returns the coordinators and workers.
func (c *Caller) Cluster(ctx context.Context) (Cluster, error) {
	return Call[Cluster](ctx, c, Request{Path: "/v1/cluster", Timeout: Brief})
}

// Instance returns a job's instance as a JSON file, and the job's question, which that file does not hold.
func (c *Caller) Instance(ctx context.Context, id string) (content []byte, asked Asked, err error) {
	if asked, err = Call[Asked](ctx, c, Request{Path: JobPath(id) + "/question", Timeout: Lengthy}); err == nil {
		content, err = c.Download(ctx, JobPath(id)+"/instance")
	}
	return content, asked, err
}

// Restore adds the jobs of a backup that the cluster lacks.
func (c *Caller) Restore(ctx context.Context, backup []byte) (Restored, error) {
	return Call[Restored](ctx, c, Request{http.MethodPost, "/v1/restore", map[string]string{"Content-Type": "application/gzip"}, backup, Lengthy})
}

// Peer asks the first server, once, about its own state.
func (c *Caller) Peer(ctx context.Context) (peer Peer, err error) {
	defer c.http.CloseIdleConnections()
	err = c.try(ctx, c.servers[0], Request{Path: "/v1/peer", Timeout: Brief}, into(&peer))
	return peer, err
}

// Values for Request.Timeout. Brief is for requests that the leader answers from memory. Lengthy is for those that
// transfer an instance or compute a result.
const (
	Brief   = 5 * time.Second
	Lengthy = 30 * time.Minute
)

func into(value any) func(io.Reader) error {
	return func(r io.Reader) error { return json.NewDecoder(r).Decode(value) }
}

// do tries each server in turn, until one gives a final answer. If no server has ever been reached, it gives up after a second,
// which lets a coordinator that was started just before this process begin to listen. Otherwise it gives up after
// 30 seconds, which outlasts an election or a restart.
//
// An attempt that reached a server may have taken effect although it failed. If a DELETE finds nothing to delete after such
// an attempt, it has succeeded, and there is no answer to read.
func (c *Caller) do(ctx context.Context, r Request, read func(io.Reader) error) (err error) {
	const startup, patience, pause = time.Second, 30 * time.Second, 100 * time.Millisecond
	var (
		failing   time.Time
		delivered bool // an earlier attempt reached a server
	)
	for ; ; time.Sleep(pause) {
		first := c.preferred.Load()
		for k := range int64(len(c.servers)) {
			server := (first + k) % int64(len(c.servers))
			err = c.try(ctx, c.servers[server], r, read)
			if refusal, _ := errors.AsType[*Error](err); delivered && r.Method == http.MethodDelete && refusal != nil && refusal.Code == NotFound {
				err = nil
			}
			if failure, _ := errors.AsType[*net.OpError](err); failure == nil || failure.Op != "dial" {
				delivered = true
				c.reached.Store(true)
			}
			if err == nil || ctx.Err() != nil || isFinal(err) {
				c.preferred.Store(server)
				return err
			}
		}
		if failing.IsZero() {
			failing = time.Now()
		}
		if waited := time.Since(failing); waited > patience || waited > startup && !c.reached.Load() {
			return fmt.Errorf("%w at %s (%w); check --server, and that most of the coordinators are running", ErrUnreachable, strings.Join(c.servers, ", "), err)
		}
	}
}

// isFinal reports whether an error is a refusal that a retry would not change. A 503 asks for a retry.
func isFinal(err error) bool {
	refusal, answered := errors.AsType[*Error](err)
	return answered && refusal.Code != http.StatusServiceUnavailable
}

// try sends a request once, to one server, and passes the body of a successful answer to read.
func (c *Caller) try(ctx context.Context, server string, r Request, read func(io.Reader) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(r.Timeout, func() { cancel(fmt.Errorf("nothing moved for %v", r.Timeout)) })
	defer stall.Stop()
	moved := func() { stall.Reset(r.Timeout) }
	sent, err := http.NewRequestWithContext(ctx, r.Method, c.scheme+server+r.Path, bytes.NewReader(r.Body))
	if err != nil {
		return err
	}
	if len(r.Body) > 0 {
		sent.Body = watched{sent.Body, moved}
	}
	for name, value := range r.Header {
		sent.Header.Set(name, value)
	}
	if c.token != "" {
		sent.Header.Set("Authorization", "Bearer "+c.token)
	}
	if len(r.Body) > 1<<20 {
		sent.Header.Set("Expect", "100-continue") // a refusal then comes before the upload, and is not lost in it
	}
	answer, err := c.http.Do(sent)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted || errors.Is(err, http.ErrSchemeMismatch) {
		return Errorf(0, "TLS with %s failed: %v; check --tls-ca, and the names in the coordinator's certificate", server, errors.Unwrap(err))
	}
	if err != nil {
		return errors.Unwrap(err) // without the URL
	}
	defer answer.Body.Close()
	if answer.StatusCode == http.StatusOK {
		return read(watched{answer.Body, moved})
	}
	refusal := &Error{Code: answer.StatusCode}
	if into(refusal)(answer.Body) != nil || refusal.Message == "" {
		refusal.Message = fmt.Sprintf("%s answered %q; it is not a muster coordinator, or it uses TLS and needs --tls-ca", server, answer.Status)
	}
	return refusal
}

// watched is a body that calls moved after each read, so that a transfer that makes progress does not time out.
type watched struct {
	io.ReadCloser
	moved func()
}

func (w watched) Read(p []byte) (int, error) {
	defer w.moved()
	return w.ReadCloser.Read(p)
}
