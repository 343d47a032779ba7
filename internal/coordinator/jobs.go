package coordinator

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

func (n *Node) leading() (*term, error) {
	if t := n.term.Load(); t != nil {
		return t, nil
	}
	return nil, transport.ErrRetry
}

// view runs a function on a job, which it must neither change nor keep.
func (t *term) view(id string, read func(*ledger.Job)) (err error) {
	t.read(func(l *ledger.Ledger) {
		if job := l.Job(id); job != nil {
			read(job)
		} else {
			err = api.Errorf(http.StatusNotFound, "there is no job %q; muster jobs lists them", id)
		}
	})
	return err
}

// Status returns a job's state, as soon as it has ended or after the given wait.
func (n *Node) Status(ctx context.Context, id string, wait time.Duration) (status api.Status, err error) {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	for {
		t, err := n.leading()
		if err != nil {
			return status, err
		}
		var stopping <-chan struct{}
		err = t.view(id, func(job *ledger.Job) { status, stopping = t.status(job), n.stopping })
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
func (n *Node) Jobs() ([]api.Status, error) {
	t, err := n.leading()
	if err != nil {
		return nil, err
	}
	all := []api.Status{}
	t.read(func(l *ledger.Ledger) {
		for _, job := range l.Jobs {
			all = append(all, t.status(job))
		}
	})
	return all, nil
}

func (t *term) status(job *ledger.Job) api.Status {
	s := api.Status{
		ID: job.ID, Name: job.Name, State: string(job.State), Priority: job.Priority, Seconds: t.seconds(job), Status: problem.Unknown,
		StopReason: cmp.Or(job.Reason, problem.StopRunning), Submitted: job.Submitted, Until: job.Until, TimeLimit: job.TimeLimit.Seconds(),
	}
	workers := map[string]bool{}
	for _, h := range job.Holds {
		workers[h.Holder.Worker] = true
	}
	s.Workers, s.Open = len(workers), job.Open()+len(job.Holds)
	if job.Book != nil {
		sum := job.Book.Summary()
		s.LowerBound, s.Explored, s.Nodes = decimal.Float(sum.Bound, job.Places), sum.Explored, sum.Nodes
		switch s.Status, s.Objective = problem.Feasible, new(decimal.Float(sum.Cost, job.Places)); {
		case job.Infeasible:
			s.Status, s.Objective = problem.Infeasible, nil
		case sum.Bound == sum.Cost:
			s.Status = problem.Optimal
		}
	}
	s.Note = t.note(job, s)
	return s
}

func (t *term) note(job *ledger.Job, s api.Status) string {
	switch {
	case job.Reason == problem.StopProved:
		return "proved " + string(s.Status)
	case job.Reason == problem.StopGap:
		return "the gap was reached"
	case job.Reason == problem.StopTimeLimit && !job.OutOfTime(0):
		return "the deadline has passed"
	case job.Reason == problem.StopTimeLimit:
		return "the time limit was reached"
	case !job.Active() || s.Workers > 0:
		return job.Failure
	case t.roll.threads() == 0:
		return `waiting: no worker is connected; start one with "muster worker"`
	}
	return "waiting: the workers are on other jobs"
}

// Control pauses, resumes, cancels or deletes a job, and returns its status. Doing so twice is no error.
func (n *Node) Control(c ledger.Control) (status api.Status, err error) {
	t, err := n.leading()
	if err != nil {
		return status, err
	}
	look := func() error { return t.view(c.Job, func(job *ledger.Job) { status = t.status(job) }) }
	if err := look(); err != nil {
		return status, err
	}
	if c.Action == ledger.Pause && status.Ended() || c.Action == ledger.Resume && status.State == string(ledger.Cancelled) {
		return status, api.Errorf(http.StatusConflict, "cannot %s job %s, which is %s; its result is still there", c.Action, c.Job, status.State)
	}
	if err := t.apply(ledger.Command{Control: &c}); err != nil || c.Action == ledger.Delete {
		return status, err
	}
	err = look()
	return status, err
}

func (t *term) seconds(job *ledger.Job) float64 {
	running := job.Running
	if len(job.Holds) > 0 {
		running += t.sinceLastCommand()
	}
	return running.Round(time.Millisecond).Seconds()
}

// Result returns a job's best result so far.
func (n *Node) Result(id string) (*problem.Result, error) {
	t, err := n.leading()
	if err != nil {
		return nil, err
	}
	var (
		job     ledger.Job // only its plain fields are read outside the lock
		teams   []tree.Team
		sum     tree.Summary
		seconds float64
	)
	err = t.view(id, func(j *ledger.Job) {
		if job, seconds = *j, t.seconds(j); j.Book != nil {
			teams, sum = j.Book.Teams(), j.Book.Summary()
		}
	})
	if err != nil {
		return nil, err
	}
	reason := cmp.Or(job.Reason, problem.StopRunning)
	result := engine.Unknown(reason)
	if job.Plan != nil {
		if result, err = t.assign(&job, teams, sum, reason); err != nil {
			return nil, fmt.Errorf("job %s: %w", id, err)
		}
	}
	result.Stats.Seconds = seconds
	return result, nil
}

func (t *term) assign(job *ledger.Job, teams []tree.Team, sum tree.Summary, reason problem.StopReason) (*problem.Result, error) {
	m := t.models.of(job.ID, job.Spec)
	plan, err := m.loadPlan(t, job.Plan)
	if err != nil {
		return nil, err
	}
	whole, err := m.loadJob(func() (*engine.Job, error) { return protocol.GetJob(t, job.Spec) })
	if err != nil {
		return nil, err
	}
	return whole.Result(plan.Plan, teams, sum, reason)
}

func (t *term) cluster() api.Cluster {
	cluster := api.Cluster{Leader: t.Advertise.String(), Workers: []api.Worker{}}
	for _, peer := range append(t.others(), t.Advertise) {
		cluster.Coordinators = append(cluster.Coordinators, api.Coordinator{Address: peer.String(), Leader: peer == t.Advertise, Reachable: t.reaches(peer)})
	}
	slices.SortFunc(cluster.Coordinators, func(a, b api.Coordinator) int { return cmp.Compare(a.Address, b.Address) })
	var leases map[string]int
	t.read(func(l *ledger.Ledger) { leases = l.LeasesByWorker() })
	for _, b := range t.roll.heartbeats() {
		cluster.Workers = append(cluster.Workers, api.Worker{
			ID: b.Worker, Threads: b.Threads, Leases: leases[b.Worker], Nodes: b.Nodes, Closed: b.Closed,
			TeamsFound: b.TeamsFound, TeamsReceived: b.TeamsReceived,
		})
	}
	slices.SortFunc(cluster.Workers, func(a, b api.Worker) int { return cmp.Compare(a.ID, b.ID) })
	return cluster
}
