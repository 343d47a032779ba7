package client

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"strconv"
	"strings"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/jsonfile"
	"github.com/muster/muster/problem"
)

// Submit queues an instance with its question. A question that takes a series of searches is refused: package
// client/series answers those.
//
// A job's ID is a hash of the instance and the options, so submitting the same thing twice finds the same job.
// If that job was cancelled or has failed, Submit makes a new one.
func (c *Client) Submit(ctx context.Context, in *problem.Instance, o Options) (status Status, err error) {
	if in.IsSeries() {
		return status, errors.New("the least radius and alternatives take a series of jobs; call bnb.Solve with a Delegate that submits them")
	}
	var body bytes.Buffer
	if about := (api.About{Settings: o.Settings, Assumptions: in.Assumptions, Columns: in.ExtraColumns}); !about.IsZero() {
		writeAbout(&body, about)
	}
	afterAbout := body.Len()
	zip, _ := gzip.NewWriterLevel(&body, gzip.BestSpeed)
	content := sha256.New()
	if err := errors.Join(writeForm(io.MultiWriter(contextCheck{ctx}, zip, content), in, o.Start), zip.Close()); err != nil {
		return status, err
	}
	send := func(key string) (Status, error) {
		header := map[string]string{api.KeyHeader: key, "Content-Encoding": "gzip", "Content-Type": "multipart/form-data; boundary=" + boundary}
		request := api.Request{Method: http.MethodPost, Path: o.path(in), Header: header, Body: body.Bytes(), Timeout: api.Lengthy}
		status, err := api.Call[Status](ctx, c.caller, request)
		if err != nil && strings.Contains(err.Error(), "unknown file "+strconv.Quote(api.AboutFile)) { // a coordinator of an earlier release
			request.Body = request.Body[afterAbout:]
			return api.Call[Status](ctx, c.caller, request)
		}
		return status, err
	}
	earlierKey, err := c.earlierReleaseKey(ctx, in, o)
	if err != nil {
		return status, err
	}
	if earlierKey != "" {
		if status, err = send(earlierKey); err != nil || !status.cancelledOrFailed() {
			return status, err
		}
	}
	fmt.Fprint(content, o.path(in), o.Key)
	for attempt := 0; attempt == 0 || err == nil && status.cancelledOrFailed(); attempt++ {
		status, err = send(keyOf(content, attempt))
	}
	return status, err
}

// contextCheck is a writer that discards its input, and fails once its context has ended. It lets Ctrl-C stop the
// encoding of a large instance.
type contextCheck struct{ context.Context }

func (c contextCheck) Write(data []byte) (int, error) { return len(data), context.Cause(c.Context) }

func (s Status) cancelledOrFailed() bool { return s.State == "cancelled" || s.State == "failed" }

// boundary separates the files of an upload. It is fixed, because the upload is hashed into the job's ID. It cannot
// occur within a file, since no line of JSON begins with "--".
const boundary = "muster"

// writeAbout writes the first file of an upload's form, as a gzip stream of its own. The rest of the form can follow it or stand
// alone, since gzip streams that follow each other unpack as one.
func writeAbout(body *bytes.Buffer, about api.About) {
	zip, _ := gzip.NewWriterLevel(body, gzip.BestSpeed)
	data, _ := json.Marshal(about) // neither text nor a buffer can fail
	fmt.Fprintf(zip, "--%s\r\nContent-Disposition: form-data; name=%q\r\n\r\n%s\r\n", boundary, api.AboutFile, data)
	_ = zip.Close()
}

// writeForm writes an upload: a multipart form with the instance, and with any team to start from and plan to keep.
func writeForm(w io.Writer, in *problem.Instance, start []string) error {
	form := multipart.NewWriter(w)
	_ = form.SetBoundary(boundary)
	file, err := form.CreateFormFile("instance", "instance.json")
	if err == nil {
		err = jsonfile.WriteInstance(file, in)
	}
	writeTeam := func(name string, team []problem.Member) {
		if err == nil && team != nil {
			if file, err = form.CreateFormFile(name, name+".json"); err == nil {
				err = jsonfile.WriteResult(file, &problem.Result{Status: problem.Unknown, Team: team})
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
