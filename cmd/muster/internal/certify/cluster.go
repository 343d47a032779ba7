package certify

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// job is a cluster's job, whose workers prove the pieces of its certificate.
type job struct {
	caller  *api.Caller
	path    string
	display *show.Display

	threads atomic.Int64 // of all workers, when last heard
	waiting atomic.Bool  // which has been said
}

// WriteFromCluster certifies a result of a job.
func (r *Request) WriteFromCluster(ctx context.Context, caller *api.Caller, id string, result *problem.Result, display *show.Display) error {
	j := &job{caller: caller, path: "/v1/jobs/" + url.PathEscape(id), display: display}
	in, err := j.instance(ctx)
	if err != nil {
		return err
	}
	j.threads.Store(2) // until the leader says, so that the first piece is short and soon split
	return r.Write(ctx, in, result, certificate.Crew{Size: func() int { return int(min(j.threads.Load(), api.MostPieces)) }, Prove: j.prove}, display)
}

func (j *job) instance(ctx context.Context) (*problem.Instance, error) {
	asked, err := api.Call[api.Asked](ctx, j.caller, api.Request{Path: j.path + "/question", Timeout: api.Lengthy})
	if err != nil {
		return nil, err
	}
	content, err := j.caller.Download(ctx, j.path+"/instance")
	if err != nil {
		return nil, err
	}
	in, err := format.Read(bytes.NewReader(content), format.Options{Format: format.JSON})
	if err == nil {
		in.AllowUnassigned, in.Question = asked.AllowUnassigned, asked.Question
	}
	return in, err
}

// prove asks until a worker has answered. It outlasts any outage of the cluster.
func (j *job) prove(ctx context.Context, piece []byte) ([]byte, error) {
	const pause = 100 * time.Millisecond
	request := api.Request{Method: http.MethodPost, Path: j.path + "/pieces", Header: map[string]string{"Content-Type": "application/octet-stream"}, Body: piece, Timeout: 3 * api.Brief}
	for {
		answer, err := api.Call[api.Fragment](ctx, j.caller, request)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, api.ErrUnreachable):
			j.wait("a coordinator")
		case err != nil:
			return nil, err
		case answer.Threads == 0:
			j.wait("a worker")
		default:
			j.threads.Store(int64(answer.Threads))
		}
		if answer.Gzipped != nil {
			j.waiting.Store(false)
			return unzip(answer.Gzipped)
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (j *job) wait(what string) {
	if !j.waiting.Swap(true) {
		j.display.Note("the certificate waits for %s", what)
	}
}

func unzip(data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}
