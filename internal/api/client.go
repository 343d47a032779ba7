package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

// ErrUnreachable says that no coordinator could answer. Asking again is always safe.
var ErrUnreachable = errors.New("no coordinator answers")

// Client talks to any of a cluster's coordinators.
type Client struct {
	Servers []string // each HOST:PORT
}

// direct ignores proxy settings: workers and coordinators reach each other without one too.
var direct = &http.Client{Transport: &http.Transport{
	DialContext: (&net.Dialer{Timeout: 3 * time.Second}).DialContext, ResponseHeaderTimeout: 5 * time.Minute,
}}

// Submit sends an instance to which the submission's changes have been applied.
func (c Client) Submit(ctx context.Context, in *problem.Instance, s Submission) (status Status, err error) {
	var body bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&body, gzip.BestSpeed)
	if err := errors.Join(format.WriteInstance(zip, in), zip.Close()); err != nil {
		return status, err
	}
	header := http.Header{KeyHeader: {s.Key}, "Content-Encoding": {"gzip"}, "Content-Type": {"application/json"}}
	err = c.do(ctx, request{http.MethodPost, "/v1/jobs?" + s.query().Encode(), header, body.Bytes()}, into(&status))
	return status, err
}

// Status returns a job's state, as soon as it has ended or after the given wait.
func (c Client) Status(ctx context.Context, id string, wait time.Duration) (status Status, err error) {
	err = c.get(ctx, jobPath(id)+"?wait="+url.QueryEscape(wait.String()), into(&status))
	return status, err
}

// Result returns a job's best result so far.
func (c Client) Result(ctx context.Context, id string) (*problem.Result, error) {
	var result problem.Result
	return &result, c.get(ctx, jobPath(id)+"/result", into(&result))
}

// Instance returns a job's instance.
func (c Client) Instance(ctx context.Context, id string) (in *problem.Instance, err error) {
	err = c.get(ctx, jobPath(id)+"/instance", func(r io.Reader) (err error) {
		in, err = format.Read(r, format.Options{Format: format.JSON})
		return err
	})
	return in, err
}

// Cluster returns the coordinators and workers.
func (c Client) Cluster(ctx context.Context) (cluster Cluster, err error) {
	err = c.get(ctx, "/v1/cluster", into(&cluster))
	return cluster, err
}

func jobPath(id string) string { return "/v1/jobs/" + url.PathEscape(id) }

func into(value any) func(io.Reader) error {
	return func(r io.Reader) error { return json.NewDecoder(r).Decode(value) }
}

type request struct {
	method, path string
	header       http.Header
	body         []byte
}

func (c Client) get(ctx context.Context, path string, read func(io.Reader) error) error {
	return c.do(ctx, request{method: http.MethodGet, path: path, header: http.Header{}}, read)
}

// do tries each server in turn, and all again for a while if one says that it is about to be ready.
func (c Client) do(ctx context.Context, r request, read func(io.Reader) error) (err error) {
	const patience, pause = 10 * time.Second, 100 * time.Millisecond
	for start := time.Now(); ; time.Sleep(pause) {
		starting := false
		for _, server := range c.Servers {
			err = try(ctx, server, r, read)
			refusal, answered := errors.AsType[*Error](err)
			if err == nil || ctx.Err() != nil || answered && refusal.Code != http.StatusServiceUnavailable {
				return err
			}
			starting = starting || answered
		}
		if !starting || time.Since(start) > patience {
			return fmt.Errorf("%w at %s; start one with \"muster coordinator\", or name it with --server (%w)",
				ErrUnreachable, strings.Join(c.Servers, ", "), err)
		}
	}
}

func try(ctx context.Context, server string, r request, read func(io.Reader) error) error {
	sent, err := http.NewRequestWithContext(ctx, r.method, "http://"+server+r.path, bytes.NewReader(r.body))
	if err != nil {
		return err
	}
	sent.Header = r.header
	answer, err := direct.Do(sent)
	if err != nil {
		return errors.Unwrap(err) // without the URL
	}
	defer answer.Body.Close()
	if answer.StatusCode/100 == 2 {
		return read(answer.Body)
	}
	refusal := &Error{Code: answer.StatusCode}
	if into(refusal)(answer.Body) != nil || refusal.Message == "" {
		refusal.Message = fmt.Sprintf("%s answered %q; is it a muster coordinator?", server, answer.Status)
	}
	return refusal
}
