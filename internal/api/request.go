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
	"time"
)

// ErrUnreachable says that no coordinator could answer. Asking again is always safe.
var ErrUnreachable = errors.New("no coordinator answers")

type request struct {
	method, path string
	header       map[string]string
	body         []byte
	timeout      time.Duration // for one attempt
	read         func(io.Reader) error
}

// Timeouts for requests that the leader answers from memory, and for those that move or solve an instance.
const (
	brief   = 5 * time.Second
	lengthy = 30 * time.Minute
)

func into(value any) func(io.Reader) error {
	return func(r io.Reader) error { return json.NewDecoder(r).Decode(value) }
}

// do tries each server in turn. Once there has been a sign of the cluster, it goes on for long enough to
// outlast an election or a restart.
func (c *Client) do(ctx context.Context, r request) (err error) {
	const patience, pause = 30 * time.Second, 100 * time.Millisecond
	var failing time.Time
	for ; ; time.Sleep(pause) {
		for range c.servers {
			if err = c.try(ctx, c.servers[c.preferred], r); err == nil || ctx.Err() != nil || isFinal(err) {
				c.reached = c.reached || err == nil
				return err
			}
			failure, _ := errors.AsType[*net.OpError](err)
			c.reached, c.preferred = c.reached || failure == nil || failure.Op != "dial", (c.preferred+1)%len(c.servers)
		}
		if failing.IsZero() {
			failing = time.Now()
		}
		if !c.reached || time.Since(failing) > patience {
			return fmt.Errorf("%w at %s (%w); check --server, and that most of the coordinators are running", ErrUnreachable, strings.Join(c.servers, ", "), err)
		}
	}
}

func isFinal(err error) bool {
	refusal, answered := errors.AsType[*Error](err)
	return answered && refusal.Code != http.StatusServiceUnavailable
}

func (c *Client) try(ctx context.Context, server string, r request) error {
	ctx, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()
	sent, err := http.NewRequestWithContext(ctx, r.method, c.scheme+server+r.path, bytes.NewReader(r.body))
	if err != nil {
		return err
	}
	for name, value := range r.header {
		sent.Header.Set(name, value)
	}
	if c.token != "" {
		sent.Header.Set("Authorization", "Bearer "+c.token)
	}
	if len(r.body) > 1<<20 {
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
		return r.read(answer.Body)
	}
	refusal := &Error{Code: answer.StatusCode}
	if into(refusal)(answer.Body) != nil || refusal.Message == "" {
		refusal.Message = fmt.Sprintf("%s answered %q; it is not a muster coordinator, or it uses TLS and needs --tls-ca", server, answer.Status)
	}
	return refusal
}
