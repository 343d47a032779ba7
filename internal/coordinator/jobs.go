package coordinator

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/engine/technique"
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

// JobID returns the ID of the job that is submitted under a key.
func JobID(key string) string { return string(protocol.HashOf([]byte(key))[:12]) }

// Submit queues an instance, to which the submission's changes have been applied, and returns its ID.
func (n *Node) Submit(in *problem.Instance, s api.Submission, off technique.Set) (string, error) {
	t, err := n.leading()
	if err != nil {
		return "", err
	}
	job, err := engine.NewJob(in)
	if err != nil {
		return "", api.Errorf(http.StatusBadRequest, "%v", err)
	}
	submit := ledger.Submit{ID: JobID(cmp.Or(s.Key, rand.Text())), Name: s.Name, TimeLimit: s.TimeLimit, Places: job.Places}
	submit.Spec = protocol.Spec{AllowUnassigned: in.AllowUnassigned, Settings: engine.Settings{Seed: s.Seed, Gap: s.Gap, Off: off}}
	if s.Method != "auto" {
		submit.Spec.Method, submit.Spec.Initial = s.Method, s.Initial
	}
	if err := submit.Spec.Check(in); err != nil {
		return "", api.Errorf(http.StatusBadRequest, "%v", err)
	}
	if submit.Spec.Instance, err = protocol.PutInstance(t, in); err != nil {
		return "", err
	}
	if err := t.apply(ledger.Command{Submit: &submit}); err != nil {
		return "", err
	}
	same := false
	_ = t.view(submit.ID, func(job *ledger.Job) {
		same = slices.Equal(job.Spec.Instance, submit.Spec.Instance) && job.Spec.AllowUnassigned == in.AllowUnassigned
	})
	if !same {
		return "", api.Errorf(http.StatusConflict, "job %s has that %s but another instance; use a new key", submit.ID, api.KeyHeader)
	}
	n.Log.Info("job submitted", "job", submit.ID, "name", s.Name)
	_, err = n.models.of(submit.ID).loadJob(func() (*engine.Job, error) { return job, nil })
	return submit.ID, err
}

// view runs a function on a job, which it must neither change nor keep.
func (t *term) view(id string, read func(*ledger.Job)) (err error) {
	t.read(func(l *ledger.Ledger) {
		if job := l.Job(id); job != nil {
			read(job)
		} else {
			err = api.Errorf(http.StatusNotFound, "there is no job %q; use the ID that muster submit printed", id)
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
		var ending <-chan struct{}
		err = t.view(id, func(job *ledger.Job) { status, ending = t.status(job), n.ending })
		if err != nil || !status.Active() || ctx.Err() != nil {
			return status, err
		}
		select {
		case <-ending:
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
	s := api.Status{ID: job.ID, Name: job.Name, State: string(job.State), Seconds: t.seconds(job), Note: job.Failure}
	workers := map[string]bool{}
	for _, h := range job.Holds {
		workers[h.Holder.Worker] = true
	}
	s.Workers, s.Open = len(workers), job.Open()+len(job.Holds)
	if job.Book != nil {
		sum := job.Book.Summary()
		s.LowerBound, s.Explored, s.Nodes = decimal.Float(sum.Bound, job.Places), sum.Explored, sum.Nodes
		if !job.Infeasible {
			s.Objective = new(decimal.Float(sum.Cost, job.Places))
		}
	}
	switch {
	case job.Infeasible:
		s.Note = "proved infeasible"
	case job.State == ledger.Done:
		s.Note = map[problem.StopReason]string{
			problem.StopProved: "proved optimal", problem.StopGap: "the gap was reached", problem.StopTimeLimit: "the time limit was reached",
		}[job.Reason]
	case job.Active() && s.Workers == 0 && t.roll.threads() == 0:
		s.Note = `waiting: no worker is connected; start one with "muster worker"`
	case job.Active() && s.Workers == 0:
		s.Note = "waiting for a free worker"
	}
	return s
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
	m := t.models.of(job.ID)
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

// Cluster returns the coordinators and the live workers.
func (n *Node) Cluster() (api.Cluster, error) {
	t, err := n.leading()
	if err != nil {
		return api.Cluster{}, err
	}
	address := n.Listen.String()
	cluster := api.Cluster{Leader: address, Coordinators: []api.Coordinator{{Address: address, Leader: true}}, Workers: []api.Worker{}}
	var leases map[string]int
	t.read(func(l *ledger.Ledger) { leases = l.LeasesByWorker() })
	for _, b := range t.roll.heartbeats() {
		cluster.Workers = append(cluster.Workers, api.Worker{
			ID: b.Worker, Threads: b.Threads, Leases: leases[b.Worker], Nodes: b.Nodes, Closed: b.Closed,
			TeamsFound: b.TeamsFound, TeamsReceived: b.TeamsReceived,
		})
	}
	slices.SortFunc(cluster.Workers, func(a, b api.Worker) int { return cmp.Compare(a.ID, b.ID) })
	return cluster, nil
}
