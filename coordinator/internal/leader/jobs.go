package leader

import (
	"context"
	"strings"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

// view calls read with a job, and fails if there is no job of that ID. read must neither change the job nor keep the pointer.
func (t *Term) view(id string, read func(*ledger.Job)) (err error) {
	t.Read(func(l *ledger.Ledger) {
		if job := l.Job(id); job != nil {
			read(job)
		} else {
			err = api.Errorf(api.NotFound, "there is no job %q; muster jobs lists them", id)
		}
	})
	return err
}

// Status returns a job's state, as soon as it has ended or after the given wait.
func (t *Term) Status(ctx context.Context, id string, wait time.Duration) (status client.Status, err error) {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	for {
		var stopping <-chan struct{}
		err = t.view(id, func(job *ledger.Job) { status, stopping = t.status(job), t.Stopping() })
		if err != nil || !status.Active() || ctx.Err() != nil {
			return status, err
		}
		select {
		case <-stopping:
		case <-t.ctx.Done():
			return status, transport.ErrRetry
		case <-ctx.Done():
		}
	}
}

// Jobs returns the state of every job, oldest first.
func (t *Term) Jobs() ([]client.Status, error) {
	all := []client.Status{}
	t.Read(func(l *ledger.Ledger) {
		for _, job := range l.Jobs {
			all = append(all, t.status(job))
		}
	})
	return all, nil
}

func (t *Term) status(job *ledger.Job) client.Status {
	s := client.Status{
		ID: job.ID, Name: job.Name, ReadAs: job.ReadAs, State: string(job.State), Priority: job.Priority, Seconds: t.seconds(job), Status: problem.Unknown,
		Minimised: job.Spec.Question.Minimised(), StopReason: stopReason(job), Submitted: job.Submitted, Until: job.Until, TimeLimit: job.TimeLimit.Seconds(),
	}
	s.Asked = strings.TrimSuffix(text.Asked(job.Spec.Question, job.Spec.AllowUnassigned, job.Spec.Keep != nil, job.Display.Priced)+"; "+job.Display.Settings, "; ")
	s.Priced, s.Size, s.Undone, s.Geographic = job.Display.Priced, job.Size(), job.Undone(), job.Display.Geographic
	workers := map[string]bool{}
	for _, h := range job.Holds {
		workers[h.Holder.Worker] = true
	}
	s.Workers, s.Open = len(workers), job.Open()+len(job.Holds)
	if job.HasTeam() {
		sum := job.Summary()
		s.LowerBound, s.Explored, s.Nodes = decimal.Float(sum.Bound, job.Places), sum.Explored, sum.Nodes
		if len(job.Holds) > 0 && job.First == nil && sum.Activity.Crew > 0 {
			s.Activity, s.GapPerMinute = sum.Activity.String(), job.History.Closing(int64(1000*s.Seconds))
			t.workers.addThoseOn(job.ID, workers)
			s.Workers = len(workers)
		}
		switch s.Status, s.Objective = problem.Feasible, new(decimal.Float(sum.Cost, job.Places)); {
		case job.Infeasible:
			s.Status, s.Objective = problem.Infeasible, nil
		case sum.Bound == sum.Cost:
			s.Status = problem.Optimal
		}
	}
	for _, a := range job.Display.Assumptions {
		s.Assumed += text.Safe(a.String()) + "\n"
	}
	s.Assumed, s.Note = strings.TrimSuffix(s.Assumed, "\n"), t.note(job, s)
	s.Notice, s.NoticeError = t.noticeOf(job)
	return s
}

// note says in words why a job has stopped, or what it is waiting for.
func (t *Term) note(job *ledger.Job, s client.Status) string {
	switch {
	case job.Reason == problem.StopProved:
		return "proved " + string(s.Status)
	case job.Reason == problem.StopGap:
		return "the gap was reached"
	case job.Reason == problem.StopTimeLimit && !job.OutOfTime(job.TimeForSecondSearch()):
		return "the deadline has passed"
	case job.Reason == problem.StopTimeLimit:
		return "the time limit was reached"
	case job.First != nil && s.Workers > 0:
		return "looking for the team with the fewest newcomers"
	case !job.Active() || s.Workers > 0:
		return job.Failure
	case t.isMixed():
		return "waiting: not every coordinator is up and runs this release"
	case t.workers.threads() == 0:
		return `waiting: no worker is connected; start one with "muster worker"`
	case job.Declined != "":
		return "waiting: " + job.Declined
	}
	return "waiting: the workers are on other jobs"
}

// Control pauses, resumes, cancels or deletes a job, and returns its status. Doing so twice is no error.
func (t *Term) Control(id, action string, limits client.Limits) (status client.Status, err error) {
	c := ledger.Control{Job: id, Action: ledger.Action(action), TimeLimit: limits.TimeLimit, Until: limits.Until}
	t.asked.Lock()
	defer t.asked.Unlock()
	look := func() error {
		err := t.view(c.Job, func(job *ledger.Job) { status = t.status(job) })
		if err == nil && (c.Action == ledger.Pause && status.Ended() || c.Action == ledger.Resume && status.State == string(ledger.Cancelled)) {
			return api.Errorf(api.Conflict, "cannot %s job %s, which is %s; its result is still there", c.Action, c.Job, status.State)
		}
		return err
	}
	if err := look(); err != nil {
		return status, err
	}
	if err := t.apply(ledger.Command{Control: &c}); err != nil || c.Action == ledger.Delete {
		return status, err
	}
	err = look()
	return status, err
}

// Extend resumes a job under new limits, unless it has reached its gap or its target. A plain resume lifts the gap and the
// target. So a client that resumed a job because of an outdated status could turn a finished step of a series into a full
// proof.
func (t *Term) Extend(id string, limits client.Limits) (status client.Status, err error) {
	t.asked.Lock()
	defer t.asked.Unlock()
	t.commands.Lock() // no worker's report may end the job between the check of its status and the resume
	defer t.commands.Unlock()
	look := func() error { return t.view(id, func(job *ledger.Job) { status = t.status(job) }) }
	if err := look(); err != nil || status.StopReason == problem.StopGap {
		return status, err
	}
	if err := t.commit(ledger.Command{Control: &ledger.Control{Job: id, Action: ledger.Resume, TimeLimit: limits.TimeLimit, Until: limits.Until}}); err != nil {
		return status, err
	}
	err = look()
	return status, err
}

// seconds returns a job's running time up to now.
func (t *Term) seconds(job *ledger.Job) float64 {
	return (job.Running + t.unrecorded(job)).Round(time.Millisecond).Seconds()
}
