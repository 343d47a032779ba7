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

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// Submit queues an instance with its question, which must not be a series: see bnb.Options.Delegate.
//
// The job is named after its content and settings, with the key added. Sending the same again so
// finds the same job, unless that was cancelled or has failed.
func (c *Client) Submit(ctx context.Context, in *problem.Instance, o Options) (status Status, err error) {
	if in.IsSeries() {
		return status, errors.New("the least radius and alternatives take a series of jobs; call bnb.Solve with a Delegate that submits them")
	}
	var body bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&body, gzip.BestSpeed)
	content := sha256.New()
	if err := errors.Join(writeForm(io.MultiWriter(untilDone{ctx}, zip, content), in, o.Start), zip.Close()); err != nil {
		return status, err
	}
	send := func(key string) (Status, error) {
		header := map[string]string{api.KeyHeader: key, "Content-Encoding": "gzip", "Content-Type": "multipart/form-data; boundary=" + boundary}
		return api.Call[Status](ctx, c.caller, api.Request{Method: http.MethodPost, Path: o.path(in), Header: header, Body: body.Bytes(), Timeout: api.Lengthy})
	}
	former, err := c.formerKey(ctx, in, o)
	if err != nil {
		return status, err
	}
	if former != "" {
		if status, err = send(former); err != nil || !status.givenUp() {
			return status, err
		}
	}
	fmt.Fprint(content, o.path(in), o.Key)
	for attempt := 0; attempt == 0 || err == nil && status.givenUp(); attempt++ {
		status, err = send(keyOf(content, attempt))
	}
	return status, err
}

// untilDone is a writer that fails once its context has ended.
type untilDone struct{ context.Context }

func (u untilDone) Write(data []byte) (int, error) { return len(data), context.Cause(u.Context) }

func (s Status) givenUp() bool { return s.State == "cancelled" || s.State == "failed" }

const boundary = "muster" // fixed, for the key's sake; no line of JSON begins with "--"

func writeForm(w io.Writer, in *problem.Instance, start []string) error {
	form := multipart.NewWriter(w)
	_ = form.SetBoundary(boundary)
	part, err := form.CreateFormFile("instance", "instance.json")
	if err == nil {
		err = format.WriteInstance(part, in)
	}
	writeTeam := func(name string, team []problem.Member) {
		if err == nil && team != nil {
			if part, err = form.CreateFormFile(name, name+".json"); err == nil {
				err = format.WriteResult(part, &problem.Result{Status: problem.Unknown, Team: team})
			}
		}
	}
	var team []problem.Member
	for _, name := range start {
		team = append(team, problem.Member{Performer: name})
	}
	writeTeam("start", team)
	writeTeam("keep", in.Keep)
	return errors.Join(err, form.Close())
}
