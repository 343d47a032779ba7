// Package client submits instances to a cluster, waits for them and fetches their results.
package client

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"time"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

// Client talks to whichever of a cluster's coordinators answers, and goes on through a change of leader.
// It may be used by several goroutines.
type Client struct{ caller *api.Caller }

// New returns a client of the coordinators at the given addresses, each HOST:PORT. Without any it uses 127.0.0.1:7420.
func New(servers []string, credentials transport.Credentials) (*Client, error) {
	keys, err := credentials.Load()
	if err != nil {
		return nil, err
	}
	parsed, err := access.ParseServers(servers, keys)
	if err != nil {
		return nil, err
	}
	return &Client{api.NewCaller(parsed, keys)}, nil
}

// Submit queues an instance.
//
// The job is named after its content and settings, with the key added. Sending the same again so
// finds the same job, unless that was cancelled or has failed.
func (c *Client) Submit(ctx context.Context, in *problem.Instance, o Options) (status Status, err error) {
	var body bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&body, gzip.BestSpeed)
	content := sha256.New()
	form := multipart.NewWriter(io.MultiWriter(zip, content))
	if err := errors.Join(writeForm(form, in, o.Start), zip.Close()); err != nil {
		return status, err
	}
	path := "/v1/jobs?" + o.query(in.AllowUnassigned).Encode()
	fmt.Fprint(content, path, o.Key)
	for attempt := 0; attempt == 0 || err == nil && (status.State == "cancelled" || status.State == "failed"); attempt++ {
		header := map[string]string{
			api.KeyHeader: fmt.Sprintf("%x-%d", content.Sum(nil), attempt), "Content-Encoding": "gzip", "Content-Type": form.FormDataContentType(),
		}
		status, err = api.Call[Status](ctx, c.caller, api.Request{Method: http.MethodPost, Path: path, Header: header, Body: body.Bytes(), Timeout: api.Lengthy})
	}
	return status, err
}

func writeForm(form *multipart.Writer, in *problem.Instance, start []string) error {
	_ = form.SetBoundary("muster") // fixed, for the key's sake; no line of JSON begins with "--"
	part, err := form.CreateFormFile("instance", "instance.json")
	if err == nil {
		err = format.WriteInstance(part, in)
	}
	if err == nil && start != nil {
		team := &problem.Result{Status: problem.Unknown}
		for _, name := range start {
			team.Team = append(team.Team, problem.Member{Performer: name})
		}
		if part, err = form.CreateFormFile("start", "start.json"); err == nil {
			err = format.WriteResult(part, team)
		}
	}
	return errors.Join(err, form.Close())
}

func jobPath(id string) string { return "/v1/jobs/" + url.PathEscape(id) }

// Jobs returns the status of every job, oldest first.
func (c *Client) Jobs(ctx context.Context) ([]Status, error) {
	return api.Call[[]Status](ctx, c.caller, api.Request{Path: "/v1/jobs", Timeout: api.Brief})
}

// Status returns a job's status, as soon as it is not active or after the given wait.
func (c *Client) Status(ctx context.Context, id string, wait time.Duration) (Status, error) {
	return api.Call[Status](ctx, c.caller, api.Request{Path: jobPath(id) + "?wait=" + url.QueryEscape(wait.String()), Timeout: wait + api.Brief})
}

// Wait returns a job's status once it has ended. It outlasts any outage of the cluster, until ctx ends.
func (c *Client) Wait(ctx context.Context, id string) (Status, error) {
	const pause = 200 * time.Millisecond
	for {
		status, err := c.Status(ctx, id, 10*time.Second)
		if err == nil && status.Ended() || err != nil && !errors.Is(err, api.ErrUnreachable) {
			return status, err
		}
		select {
		case <-ctx.Done():
			return status, ctx.Err()
		case <-time.After(pause):
		}
	}
}

// Control does "pause", "resume", "cancel" or "delete" to a job. The limits are for resuming.
func (c *Client) Control(ctx context.Context, id, action string, limits Limits) (Status, error) {
	if action == "delete" {
		return api.Call[Status](ctx, c.caller, api.Request{Method: http.MethodDelete, Path: jobPath(id), Timeout: api.Brief})
	}
	return api.Call[Status](ctx, c.caller, api.Request{Method: http.MethodPost, Path: jobPath(id) + "/" + action + "?" + limits.query().Encode(), Timeout: api.Brief})
}

// Result returns a job's best result so far.
func (c *Client) Result(ctx context.Context, id string) (*problem.Result, error) {
	return api.Call[*problem.Result](ctx, c.caller, api.Request{Path: jobPath(id) + "/result", Timeout: api.Lengthy})
}

// Export returns a job's best result so far as a file of the given format, such as "csv" or "html".
func (c *Client) Export(ctx context.Context, id, format string) ([]byte, error) {
	return c.caller.Download(ctx, jobPath(id)+"/result?format="+url.QueryEscape(format))
}
