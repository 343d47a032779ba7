// Package client submits instances to a cluster, waits for them and fetches their results.
//
// For one job, call [Client.Submit], [Client.Wait] and [Client.Result]. [Client.Watch] also reports progress, and
// [Client.Collect] waits for many jobs. A [Batch] finds the jobs of a nightly run again, and a [Prover] has the workers
// prove a certificate. Package client/series answers the questions that take more than one job.
package client

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// Client talks to whichever of a cluster's coordinators answers, and goes on through a change of leader.
// It may be used by several goroutines.
type Client struct {
	caller  *api.Caller
	earlier atomic.Pointer[map[string][]Status] // the cluster's jobs by name, listed once by earlierJobs
}

// Credentials admit a client to a cluster. All the fields are optional:
//
//   - Token is the cluster's token or a role's, and TokenFile names a file that holds it.
//   - CA names the file of the CA that signed the coordinators' certificates, and turns TLS on.
//   - Cert and Key name the files of a coordinator's own certificate.
//   - NATSCA and NATSCreds name the CA's file and the .creds file for a NATS server of your own. A client needs neither.
type Credentials = access.Credentials

// New returns a client of the coordinators at the given addresses, each HOST:PORT. Without any it uses 127.0.0.1:7420.
func New(servers []string, credentials Credentials) (*Client, error) {
	keys, err := credentials.Load()
	if err != nil {
		return nil, err
	}
	parsed, err := access.ParseServers(servers, keys)
	if err != nil {
		return nil, err
	}
	return &Client{caller: api.NewCaller(parsed, keys)}, nil
}

// Jobs returns the status of every job, oldest first.
func (c *Client) Jobs(ctx context.Context) ([]Status, error) {
	return api.Call[[]Status](ctx, c.caller, api.Request{Path: "/v1/jobs", Timeout: api.Brief})
}

// Status returns a job's status, as soon as it is not active or after the given wait.
func (c *Client) Status(ctx context.Context, id string, wait time.Duration) (Status, error) {
	return api.Call[Status](ctx, c.caller, api.Request{Path: api.JobPath(id) + "?wait=" + url.QueryEscape(wait.String()), Timeout: wait + api.Brief})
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

// Control applies an action to a job: "pause", "resume", "extend", "cancel" or "delete". Only "resume" and "extend" use
// the limits. "extend" is like "resume", except that a job that has reached its gap or its target stays as it is.
func (c *Client) Control(ctx context.Context, id, action string, limits Limits) (Status, error) {
	if action == "delete" {
		return api.Call[Status](ctx, c.caller, api.Request{Method: http.MethodDelete, Path: api.JobPath(id), Timeout: api.Brief})
	}
	return api.Call[Status](ctx, c.caller, api.Request{Method: http.MethodPost, Path: api.JobPath(id) + "/" + action + "?" + api.LimitParameters(&limits).Encode(), Timeout: api.Brief})
}

// Result returns a job's best result so far.
func (c *Client) Result(ctx context.Context, id string) (*problem.Result, error) {
	return api.Call[*problem.Result](ctx, c.caller, api.Request{Path: api.JobPath(id) + "/result", Timeout: api.Lengthy})
}

// Export returns a job's best result so far as a file of the given format, such as "csv" or "html".
func (c *Client) Export(ctx context.Context, id, format string) ([]byte, error) {
	return c.caller.Download(ctx, api.JobPath(id)+"/result?format="+url.QueryEscape(format))
}
