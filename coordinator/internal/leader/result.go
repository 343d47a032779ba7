package leader

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// outcome is a job's result so far, with what a report of it needs.
type outcome struct {
	*Term
	job    ledger.Job // a copy, of which only the plain fields and the history may be read
	result *problem.Result
}

// Result returns a job's best result so far.
func (o *Office) Result(id string) (*problem.Result, error) {
	t, err := o.Leading()
	if err != nil {
		return nil, err
	}
	out, err := t.outcome(id)
	return out.result, err
}

func (t *Term) outcome(id string) (o outcome, err error) {
	var (
		teams   []tree.Team
		sum     tree.Summary
		seconds float64
		counts  tree.Tally
	)
	err = t.view(id, func(j *ledger.Job) {
		o, seconds = outcome{Term: t, job: *j}, t.seconds(j)
		if o.job.History = slices.Clone(j.History); j.Book != nil {
			teams, sum, counts = j.Book.Teams(), j.Book.Summary(), maps.Clone(j.Book.Tally)
		}
	})
	if err != nil {
		return o, err
	}
	o.result = bnb.Unknown(cmp.Or(o.job.Reason, problem.StopRunning))
	if o.job.Plan != nil {
		if o.result, err = o.assign(teams, sum); err != nil {
			return o, fmt.Errorf("job %s: %w", id, err)
		}
	}
	o.result.Stats.Seconds, o.result.Counts = seconds, counts
	return o, nil
}

func (o outcome) whole() (*bnb.Job, error) {
	return o.models.of(o.job.ID, o.job.Spec).loadJob(func() (*bnb.Job, error) {
		return o.job.Spec.Job(o.Term, func(r io.Reader) (*problem.Instance, error) {
			return format.Read(r, format.Options{Format: format.JSON})
		})
	})
}

func (o outcome) assign(teams []tree.Team, sum tree.Summary) (*problem.Result, error) {
	plan, err := o.planOf(&o.job)
	if err != nil {
		return nil, err
	}
	whole, err := o.whole()
	if err != nil {
		return nil, err
	}
	return whole.Result(plan, teams, sum, o.result.StopReason)
}

// Report returns a job's best result so far, with its instance and its history.
func (t *Term) Report(id string) (*report.Report, error) {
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

// Instance returns a job's instance as JSON.
func (t *Term) Instance(id string) (io.Reader, error) {
	var blob protocol.Blob
	if err := t.view(id, func(job *ledger.Job) { blob = job.Spec.Instance }); err != nil {
		return nil, err
	}
	return protocol.Open(t, blob)
}
