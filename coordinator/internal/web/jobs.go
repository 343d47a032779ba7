package web

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/report"
)

func getStatus(t *leader.Term, r *http.Request) (any, error) {
	wait, err := time.ParseDuration(cmp.Or(r.URL.Query().Get("wait"), "0"))
	if err != nil {
		return nil, api.Errorf(http.StatusBadRequest, "the parameter wait must be a duration such as 10s")
	}
	return t.Status(r.Context(), r.PathValue("id"), min(wait, time.Minute))
}

func control(action ledger.Action) func(*leader.Term, *http.Request) (any, error) {
	return func(t *leader.Term, r *http.Request) (any, error) {
		limits, err := parseLimits(r.URL.Query())
		if err != nil {
			return nil, api.Refuse(err)
		}
		return t.Control(r.PathValue("id"), string(action), limits)
	}
}

func postExtend(t *leader.Term, r *http.Request) (any, error) {
	limits, err := parseLimits(r.URL.Query())
	if err != nil {
		return nil, api.Refuse(err)
	}
	return t.Extend(r.PathValue("id"), limits)
}

func getInstance(t *leader.Term, r *http.Request) (any, error) {
	instance, err := t.Instance(r.PathValue("id"))
	return content{"application/json", func(w io.Writer) error {
		_, err := io.Copy(w, instance)
		return err
	}}, err
}

func getResult(t *leader.Term, request *http.Request) (any, error) {
	name := cmp.Or(request.URL.Query().Get("format"), "json")
	format, known := report.Formats[name]
	switch {
	case !known:
		return nil, api.Errorf(http.StatusBadRequest, "the parameter format must be %s", report.FormatNames)
	case name == "json":
		return t.Result(request.Context(), request.PathValue("id"))
	}
	r, err := t.Report(request.Context(), request.PathValue("id"))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if err = format.Check(r.Instance); err == nil {
		err = format.Write(r, &out)
	}
	if err != nil {
		return nil, api.Refuse(err)
	}
	return content{format.MediaType, func(w io.Writer) error { _, err := out.WriteTo(w); return err }}, nil
}

// getView answers with the body of a job's report, for the dashboard.
func getView(t *leader.Term, request *http.Request) (any, error) {
	r, err := t.Report(request.Context(), request.PathValue("id"))
	width, _ := strconv.Atoi(request.URL.Query().Get("width"))
	return content{"text/html; charset=utf-8", func(w io.Writer) error { return r.WriteBody(w, width) }}, err
}

func getScale(t *leader.Term, r *http.Request) (any, error) {
	threads, err := strconv.ParseUint(cmp.Or(r.URL.Query().Get("threads"), "0"), 10, 16)
	if err != nil {
		return nil, api.Errorf(http.StatusBadRequest, "the parameter threads must be a whole number from 0 to 65535")
	}
	return t.Scale(int(threads)), nil
}
