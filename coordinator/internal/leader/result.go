package coordinator

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// outcome is a job's result so far, with what a report of it needs.
type outcome struct {
	*term
	job    ledger.Job // a copy, of which only the plain fields and the history may be read
	result *problem.Result
}

// Result returns a job's best result so far.
func (n *Node) Result(id string) (*problem.Result, error) {
	t, err := n.leading()
	if err != nil {
		return nil, err
	}
	o, err := t.outcome(id)
	return o.result, err
}

func (t *term) outcome(id string) (o outcome, err error) {
	var (
		teams   []tree.Team
		sum     tree.Summary
		seconds float64
	)
	err = t.view(id, func(j *ledger.Job) {
		o, seconds = outcome{term: t, job: *j}, t.seconds(j)
		if o.job.History = slices.Clone(j.History); j.Book != nil {
			teams, sum = j.Book.Teams(), j.Book.Summary()
		}
	})
	if err != nil {
		return o, err
	}
	o.result = engine.Unknown(cmp.Or(o.job.Reason, problem.StopRunning))
	if o.job.Plan != nil {
		if o.result, err = o.assign(teams, sum); err != nil {
			return o, fmt.Errorf("job %s: %w", id, err)
		}
	}
	o.result.Stats.Seconds = seconds
	return o, nil
}

func (o outcome) whole() (*engine.Job, error) {
	return o.models.of(o.job.ID, o.job.Spec).loadJob(func() (*engine.Job, error) { return protocol.GetJob(o.term, o.job.Spec) })
}

func (o outcome) assign(teams []tree.Team, sum tree.Summary) (*problem.Result, error) {
	plan, err := o.models.of(o.job.ID, o.job.Spec).loadPlan(o.term, o.job.Plan)
	if err != nil {
		return nil, err
	}
	whole, err := o.whole()
	if err != nil {
		return nil, err
	}
	return whole.Result(plan.Plan, teams, sum, o.result.StopReason)
}

func (t *term) report(id string) (*report.Report, error) {
	o, err := t.outcome(id)
	if err != nil {
		return nil, err
	}
	whole, err := o.whole()
	if err != nil {
		return nil, err
	}
	r := &report.Report{Name: o.job.Name, Instance: whole.Instance(), Result: o.result}
	for _, mark := range o.job.History {
		r.History = append(r.History, report.Mark{
			Seconds: float64(mark.Millis) / 1000, Objective: decimal.Float(mark.Cost, o.job.Places), LowerBound: decimal.Float(mark.Bound, o.job.Places),
		})
	}
	return r, nil
}

func (t *term) getResult(request *http.Request) (any, error) {
	name := cmp.Or(request.URL.Query().Get("format"), "json")
	format, known := report.Formats[name]
	switch {
	case !known:
		return nil, api.Errorf(http.StatusBadRequest, "the parameter format must be %s", report.FormatNames)
	case name == "json":
		return t.Result(request.PathValue("id"))
	}
	r, err := t.report(request.PathValue("id"))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if err = format.Check(r.Instance); err == nil {
		err = format.Write(r, &out)
	}
	if err != nil {
		return nil, refuse(err, "")
	}
	return content{format.MediaType, func(w io.Writer) error { _, err := out.WriteTo(w); return err }}, nil
}

// getView answers with the body of a job's report, for the dashboard.
func (t *term) getView(request *http.Request) (any, error) {
	r, err := t.report(request.PathValue("id"))
	width, _ := strconv.Atoi(request.URL.Query().Get("width"))
	return content{"text/html; charset=utf-8", func(w io.Writer) error { return r.WriteBody(w, width) }}, err
}
