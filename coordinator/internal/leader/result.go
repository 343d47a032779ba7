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
		sketch  protocol.Blob // if that has the best team
		teams   []tree.Team
		sum     tree.Summary
		seconds float64
		counts  tree.Tally
	)
	err = t.view(id, func(j *ledger.Job) {
		o.job, seconds = *j, t.seconds(j)
		if o.job.History = slices.Clone(j.History); j.HasTeam() {
			sum = j.Summary()
		}
		if j.Book != nil {
			teams, counts = j.Book.Teams(), maps.Clone(j.Book.Tally)
		}
		if j.Sketch != nil && j.Sketch.Cost == sum.Cost {
			sketch, teams = j.Sketch.Plan, nil
		}
	})
	if err != nil {
		return o, err
	}
	o.result = bnb.Unknown(cmp.Or(o.job.Reason, problem.StopRunning))
	if o.job.HasTeam() {
		if o.result, err = t.assign(&o.job, sketch, teams, sum, o.result.StopReason); err != nil {
			return o, fmt.Errorf("job %s: %w", id, err)
		}
	}
	o.result.Stats.Seconds, o.result.Counts = seconds, counts
	return o, nil
}

func (t *Term) whole(job *ledger.Job) (*bnb.Job, error) {
	return t.models.of(job.ID, job.Spec).loadJob(func() (*bnb.Job, error) {
		return job.Spec.Job(t, func(r io.Reader) (*problem.Instance, error) {
			return format.Read(r, format.Options{Format: format.JSON})
		})
	})
}

// assign gives the work to the team of a sketch, or without one to the teams of the job's parts. It fails unless they can
// do it at the summary's cost.
func (t *Term) assign(job *ledger.Job, sketch protocol.Blob, teams []tree.Team, sum tree.Summary, reason problem.StopReason) (*problem.Result, error) {
	whole, err := t.whole(job)
	if err != nil {
		return nil, err
	}
	var plan *bnb.Plan
	if sketch != nil {
		plan, err = new(protocol.PlanCache).Load(t, sketch, nil, bnb.Settings{})
	} else {
		plan, err = t.planOf(job)
	}
	if err != nil {
		return nil, err
	}
	return whole.Result(plan, teams, sum, reason)
}

// Report returns a job's best result so far, with its instance and its history.
func (t *Term) Report(id string) (*report.Report, error) {
	o, err := t.outcome(id)
	if err != nil {
		return nil, err
	}
	whole, err := t.whole(&o.job)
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
