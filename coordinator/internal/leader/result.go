package leader

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/jobstore"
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

// Result returns a job's best result so far. If ctx ends first, its plan is valid but not the best for its team.
func (t *Term) Result(ctx context.Context, id string) (*problem.Result, error) {
	out, err := t.outcome(ctx, id)
	return out.result, err
}

func (t *Term) outcome(ctx context.Context, id string) (o outcome, err error) {
	var (
		best   protocol.Outcome
		stats  problem.Stats
		counts tree.Tally
	)
	err = t.view(id, func(j *ledger.Job) {
		o.job, stats.Seconds = *j, t.seconds(j)
		if o.job.History = slices.Clone(j.History); j.HasTeam() {
			best, stats.Nodes = j.Outcome(), j.Summary().Nodes
		}
		if book := cmp.Or(j.First, &j.Search).Book; book != nil {
			counts = maps.Clone(book.Tally)
		}
	})
	if err != nil {
		return o, err
	}
	if o.result = bnb.Unknown(stopReason(&o.job)); o.job.HasTeam() {
		if o.result, err = t.answer(ctx, &o.job, best); err != nil {
			return o, fmt.Errorf("job %s: %w", id, err)
		}
	}
	o.result.Minimised, o.result.Stats, o.result.Counts = o.job.Spec.Question.Minimised(), stats, counts
	o.result.Assumptions = o.job.Display.Assumptions
	return o, nil
}

func stopReason(job *ledger.Job) problem.StopReason { return cmp.Or(job.Reason, problem.StopRunning) }

// answer returns the result of assign, which it runs only once for each outcome. Clients that ask meanwhile wait for that
// result, for as long as their contexts last.
func (t *Term) answer(ctx context.Context, job *ledger.Job, best protocol.Outcome) (*problem.Result, error) {
	m, of := t.loaded.of(job.ID, job.Spec), fmt.Sprint(best, stopReason(job))
	if !m.answering.TryAcquire(1) {
		if err := m.answering.Acquire(ctx, 1); err != nil {
			return nil, err
		}
	}
	defer m.answering.Release(1)
	if m.answerOf == of {
		return new(*m.answer), nil
	}
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	if budget, isLimited := timeToShare(job); isLimited {
		defer time.AfterFunc(budget, cancel).Stop()
	}
	result, err := t.assign(limited, job, best)
	if err == nil && ctx.Err() == nil {
		m.answer, m.answerOf = new(*result), of
	}
	return result, err
}

// timeToShare returns how long the leader may look for the best way to share a job's work. An active job gets little time,
// since a client is waiting for what is only an interim result. A job with a limit gets a twentieth of it, so that its result
// comes soon after the limit.
func timeToShare(job *ledger.Job) (budget time.Duration, limited bool) {
	const least, share = 150 * time.Millisecond, 20
	switch {
	case job.Active():
		return least, true
	case job.TimeLimit > 0:
		return max(least, job.TimeLimit/share), true
	case !job.Until.IsZero():
		return max(least, job.Until.Sub(job.Submitted)/share), true
	}
	return 0, false
}

// assign shares the work among an outcome's team. It fails unless the team can do it at the outcome's cost.
func (t *Term) assign(ctx context.Context, job *ledger.Job, best protocol.Outcome) (*problem.Result, error) {
	engineJob, err := t.engineJob(job)
	if err != nil {
		return nil, err
	}
	cache := &jobstore.PresolvedCache{}
	if slices.Equal(best.Presolved, job.Presolved) {
		cache = t.presolvedCacheOf(job)
	}
	o, err := cache.LoadOutcome(t, best, jobstore.Settings(job.Spec))
	if err != nil {
		return nil, err
	}
	// The time that threads have spent on the job stands in for the search's work. At most 20 s of it count, since the leader
	// has other things to do than to improve a plan.
	const workOfANanosecond, counted = 0.4, 20 * time.Second
	if o.Reason, o.Work = stopReason(job), -1; !job.Active() {
		o.Work = int64(workOfANanosecond * float64(min(job.Served, counted)))
	}
	return engineJob.Answer(ctx, o)
}

// Report returns a job's best result so far, with its instance and its history.
func (t *Term) Report(ctx context.Context, id string) (*report.Report, error) {
	o, err := t.outcome(ctx, id)
	if err != nil {
		return nil, err
	}
	engineJob, err := t.engineJob(&o.job)
	if err != nil {
		return nil, err
	}
	r := &report.Report{Name: o.job.Name, Instance: new(*engineJob.Instance()), Result: o.result} // a copy, since jobs with one instance share it
	if r.Instance.ExtraColumns = nil; o.job.Display.Columns != nil {
		stored, err := protocol.Open(t, o.job.Display.Columns)
		if err == nil {
			err = json.NewDecoder(stored).Decode(&r.Instance.ExtraColumns)
		}
		if err != nil {
			return nil, err
		}
	}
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
