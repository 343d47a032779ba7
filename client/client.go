package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/problem"
)

// Client talks to any of a cluster's coordinators. It is for one goroutine.
type Client struct {
	servers       []string
	scheme, token string
	http          *http.Client

	preferred int  // the server that answered last
	reached   bool // there has been a sign of the cluster
}

// NewClient returns a client of the servers, each HOST:PORT. Like a worker, it uses no proxy.
func NewClient(servers []string, secure bool, credentials access.Credentials) *Client {
	return &Client{
		servers: servers, scheme: map[bool]string{false: "http://", true: "https://"}[secure], token: credentials.Token,
		http: &http.Client{Transport: &http.Transport{
			DialContext: (&net.Dialer{Timeout: 2 * time.Second, KeepAlive: 2 * time.Second}).DialContext, TLSClientConfig: credentials.ClientTLS(),
			TLSHandshakeTimeout: brief, ExpectContinueTimeout: brief, IdleConnTimeout: brief,
		}},
	}
}

// Submit sends an instance to which the submission's changes have been applied.
//
// The job is named after its content and settings, with the submission's key added. Sending the same again so
// finds the same job, unless that was cancelled or has failed.
func (c *Client) Submit(ctx context.Context, in *problem.Instance, s Submission) (status Status, err error) {
	var body bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&body, gzip.BestSpeed)
	content := sha256.New()
	form := multipart.NewWriter(io.MultiWriter(zip, content))
	if err := errors.Join(writeForm(form, in, s.Start), zip.Close()); err != nil {
		return status, err
	}
	path := "/v1/jobs?" + s.query().Encode()
	fmt.Fprint(content, path, s.Key)
	for attempt := 0; attempt == 0 || err == nil && (status.State == "cancelled" || status.State == "failed"); attempt++ {
		header := map[string]string{
			KeyHeader: fmt.Sprintf("%x-%d", content.Sum(nil), attempt), "Content-Encoding": "gzip", "Content-Type": form.FormDataContentType(),
		}
		status = Status{}
		err = c.do(ctx, request{http.MethodPost, path, header, body.Bytes(), lengthy, into(&status)})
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

func call[T any](ctx context.Context, c *Client, method, path string, timeout time.Duration) (value T, err error) {
	err = c.do(ctx, request{method: method, path: path, timeout: timeout, read: into(&value)})
	return value, err
}

func jobPath(id string) string { return "/v1/jobs/" + url.PathEscape(id) }

// Jobs returns the status of every job, oldest first.
func (c *Client) Jobs(ctx context.Context) ([]Status, error) {
	return call[[]Status](ctx, c, http.MethodGet, "/v1/jobs", brief)
}

// Status returns a job's status, as soon as it is not active or after the given wait.
func (c *Client) Status(ctx context.Context, id string, wait time.Duration) (Status, error) {
	return call[Status](ctx, c, http.MethodGet, jobPath(id)+"?wait="+url.QueryEscape(wait.String()), wait+brief)
}

// Control does "pause", "resume", "cancel" or "delete" to a job. The limits are for resuming.
func (c *Client) Control(ctx context.Context, id, action string, limits Limits) (Status, error) {
	if action == "delete" {
		return call[Status](ctx, c, http.MethodDelete, jobPath(id), brief)
	}
	return call[Status](ctx, c, http.MethodPost, jobPath(id)+"/"+action+"?"+limits.query().Encode(), brief)
}

// Result returns a job's best result so far.
func (c *Client) Result(ctx context.Context, id string) (*problem.Result, error) {
	return call[*problem.Result](ctx, c, http.MethodGet, jobPath(id)+"/result", lengthy)
}

// Export returns a job's best result so far as a file of the given format.
func (c *Client) Export(ctx context.Context, id, format string) ([]byte, error) {
	return c.download(ctx, jobPath(id)+"/result?format="+url.QueryEscape(format))
}

func (c *Client) download(ctx context.Context, path string) (content []byte, err error) {
	err = c.do(ctx, request{method: http.MethodGet, path: path, timeout: lengthy, read: func(r io.Reader) (err error) {
		content, err = io.ReadAll(r)
		return err
	}})
	return content, err
}

// Cluster returns the coordinators and workers.
func (c *Client) Cluster(ctx context.Context) (Cluster, error) {
	return call[Cluster](ctx, c, http.MethodGet, "/v1/cluster", brief)
}

// Backup returns all jobs with their proofs so far, as one file.
func (c *Client) Backup(ctx context.Context) ([]byte, error) { return c.download(ctx, "/v1/backup") }

// Restore adds the jobs of a backup that the cluster lacks.
func (c *Client) Restore(ctx context.Context, backup []byte) (outcome Restored, err error) {
	err = c.do(ctx, request{http.MethodPost, "/v1/restore", map[string]string{"Content-Type": "application/gzip"}, backup, lengthy, into(&outcome)})
	return outcome, err
}

// Peer asks the first server, once, about its own state.
func (c *Client) Peer(ctx context.Context) (peer Peer, err error) {
	defer c.http.CloseIdleConnections()
	err = c.try(ctx, c.servers[0], request{method: http.MethodGet, path: "/v1/peer", timeout: brief, read: into(&peer)})
	return peer, err
}
