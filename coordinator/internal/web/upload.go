package web

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

func parseUpload(r *http.Request) (sent submission, err error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err == nil {
		sent, err = parseSubmission(query)
	}
	sent.Key = r.Header.Get(api.KeyHeader)
	return sent, err
}

// inspect reads an upload as postJob does, and stores nothing.
func (s *server) inspect(r *http.Request) (any, error) {
	sent, err := parseUpload(r)
	if err != nil {
		return nil, api.Refuse(err)
	}
	var layout format.Layout
	sent.Reading.Inspect = func(l format.Layout) { layout = l }
	return s.withInstance(r, &sent, func(in *problem.Instance) (any, error) { return report.Inspect(in, layout), nil })
}

func (s *server) postJob(t *leader.Term, r *http.Request) (any, error) {
	sent, err := parseUpload(r)
	if err != nil {
		return nil, api.Refuse(err)
	}
	if err := t.Admit(sent.Options); err != nil {
		return nil, err
	}
	return s.withInstance(r, &sent, func(in *problem.Instance) (any, error) { return t.Submit(in, sent.Options) })
}

// withInstance reads the instance of an upload, and passes it to use. The body is either the instance's file, or a multipart
// form with the formFiles.
func (s *server) withInstance(r *http.Request, sent *submission, use func(*problem.Instance) (any, error)) (any, error) {
	return s.uploads.receive(r, s.maxInstance, func(body io.Reader) (any, error) {
		in, err := s.readInstance(r.Header, body, sent)
		if err != nil {
			return nil, api.Refuse(err)
		}
		if err := r.Context().Err(); err != nil { // the client has left during a long parse
			return nil, err
		}
		return use(in)
	})
}

func (s *server) readInstance(header http.Header, body io.Reader, sent *submission) (in *problem.Instance, err error) {
	if strings.EqualFold(header.Get("Content-Encoding"), "gzip") {
		if body, err = unzip(body, s.maxInstance); err != nil {
			return nil, err
		}
	}
	files, fileNames, err := readFiles(header, body)
	if err != nil {
		return nil, err
	}
	if files["start"] != nil {
		start, err := s.readResult(files["start"])
		if err != nil {
			return nil, fmt.Errorf("start: %w", err)
		}
		sent.Start = start.Performers()
	}
	if files["keep"] != nil {
		keep, err := s.readResult(files["keep"])
		if err == nil && len(keep.Team) == 0 {
			err = errors.New("it has no team")
		}
		if err != nil {
			return nil, fmt.Errorf("keep: %w", err)
		}
		sent.Question.Keep = keep.Team
	}
	sent.Reading.Performers, sent.Reading.Tasks, sent.Reading.Sites = files["performers"], files["tasks"], files["sites"]
	sent.Reading.MaxBytes, sent.Reading.Describe = s.maxInstance, func(summary string) { sent.ReadAs = cmp.Or(sent.ReadAs, summary) }
	sent.Reading.UnitCost, sent.Reading.Weighted = sent.UnitCost, sent.Question.Weighs()
	if in, err = format.Read(files["instance"], sent.Reading); err != nil {
		return nil, err
	}
	about := api.About{Settings: api.Settings(func(flag string) string {
		return cmp.Or(fileNames[flag], strings.Join(sent.query[strings.ReplaceAll(flag, "-", "_")], ", "))
	})}
	if files[api.AboutFile] != nil {
		if err := cmp.Or(json.NewDecoder(files[api.AboutFile]).Decode(&about), about.Check()); err != nil {
			return nil, fmt.Errorf("%s: %w", api.AboutFile, err)
		}
	}
	sent.Settings, in.Assumptions, in.ExtraColumns = api.Shortened(about.Settings), append(about.Assumptions, in.Assumptions...), append(about.Columns, in.ExtraColumns...)
	return in, sent.Apply(in)
}

func unzip(packed io.Reader, limit int64) (io.Reader, error) {
	zip, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	return http.MaxBytesReader(nil, zip, limit), nil
}

// readResult parses the file "start" or "keep". It unpacks a gzipped file itself, and does not leave that to package format,
// so that the limit on a result's size applies to the unpacked bytes.
func (s *server) readResult(file io.Reader) (*problem.Result, error) {
	isPacked := func(data []byte) bool { return bytes.HasPrefix(data, []byte{0x1f, 0x8b}) }
	data, err := io.ReadAll(file)
	if err == nil && isPacked(data) {
		if file, err = unzip(bytes.NewReader(data), s.maxInstance); err == nil {
			data, err = io.ReadAll(file)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case isPacked(data):
		return nil, errors.New("it is gzipped twice; unpack it")
	case int64(len(data)) > 1<<20+s.maxInstance/8: // a result takes far more memory for its bytes than an instance
		return nil, &http.MaxBytesError{Limit: 1<<20 + s.maxInstance/8}
	}
	return format.ReadResult(bytes.NewReader(data))
}

// readFiles returns the files of a multipart form by name, and what each was called on the sender's machine. A body that is not a form is returned as the file "instance".
func readFiles(header http.Header, body io.Reader) (files map[string]io.Reader, fileNames map[string]string, err error) {
	form, err := (&http.Request{Header: header, Body: io.NopCloser(body)}).MultipartReader()
	if err != nil {
		return map[string]io.Reader{"instance": body}, nil, nil //nolint:nilerr // it is not a form
	}
	files, fileNames = map[string]io.Reader{"instance": http.NoBody}, map[string]string{}
	for {
		part, err := form.NextPart()
		switch {
		case errors.Is(err, io.EOF):
			return files, fileNames, nil
		case err != nil:
			return nil, nil, err
		case !slices.Contains(formFiles, part.FormName()):
			return nil, nil, fmt.Errorf("the form has the unknown file %q; use %s", part.FormName(), strings.Join(formFiles, ", "))
		}
		data, err := io.ReadAll(part)
		if err != nil {
			return nil, nil, err
		}
		files[part.FormName()], fileNames[part.FormName()] = bytes.NewReader(data), cmp.Or(part.FileName(), "from a side table")
	}
}
