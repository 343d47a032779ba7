package coordinator

import (
	"strings"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/worker"
)

func TestAWorkerDeclinesAJobThatWillNotFitAndDoesTheOthers(t *testing.T) {
	t.Parallel()
	n := started(t, config(""))
	large, fitting := must(n.submit(endless(), client.Options{Priority: 1})), must(n.submit(small(1), client.Options{}))
	log := runWorker(t, worker.Config{Connect: n.Connect, Threads: 2, Memory: 100 << 10})
	eventually(t, "the small job is done", func() bool { return n.now(fitting).Status == problem.Optimal })
	const why = "start a worker with more"
	eventually(t, "the status and the log say why the other waits", func() bool { return strings.Contains(n.now(large).Note, why) && log.has(why) })
	withWorker(t, n, 1)
	eventually(t, "another worker has taken it", func() bool { s := n.now(large); return s.Nodes > 0 && s.Note == "" })
}

func TestCertifyingFailsWithTheReasonIfNoWorkerHasTheMemory(t *testing.T) {
	t.Parallel()
	n := started(t, config(""))
	id := must(n.submit(endless(), client.Options{}))
	runWorker(t, worker.Config{Connect: n.Connect, Threads: 1, Memory: 100 << 10})
	var err error
	eventually(t, "the piece is refused", func() bool {
		_, err = must(n.service.Leading()).Prove(t.Context(), id, []byte("a piece"))
		return err != nil
	})
	if !strings.Contains(err.Error(), "no worker can certify") || !strings.Contains(err.Error(), "start a worker with more") {
		t.Error(err)
	}
}

func TestAHugeJobHasATeamBeforeItIsPresolved(t *testing.T) {
	t.Parallel()
	n, in := started(t, config("")), must(problem.Shape{Performers: 2100, Tasks: 10_000, MinCost: 1, MaxCost: 100}.Matrix(0.1))
	has := func(id string) (job ledger.Job) {
		n.service.Read(func(l *ledger.Ledger) { job = *l.Job(id) })
		return job
	}
	here := must(n.service.SubmitTuned(in, client.Options{}, nil, false)).ID
	first := must(n.service.Result(t.Context(), here))
	if has(here).Presolved != nil || first.Status != problem.Feasible || problem.Check(in, first) != nil || *n.now(here).Objective != *first.Objective {
		t.Fatalf("got %s and %+v", first.Status, n.now(here))
	}
	must(n.service.Control(here, "cancel", client.Limits{}))

	id := must(n.submit(in, client.Options{}))
	withWorker(t, n, 1)
	eventually(t, "the search has bettered the greedy team", func() bool { s := n.now(id); return s.Objective != nil && *s.Objective < *first.Objective })
	job := has(id)
	if last := must(n.service.Result(t.Context(), id)); job.Greedy == nil || problem.Check(in, last) != nil || *last.Objective >= *first.Objective || last.LowerBound < first.LowerBound {
		t.Errorf("went from %v to %v, with the greedy team %v", *first.Objective, *last.Objective, job.Greedy)
	}
	if shared := jobstore.CacheFor("another", id, job.Spec, job.Presolved); shared.Loaded() == nil {
		t.Error("another worker in this process would load the presolved job again")
	}
	if _, err := jobstore.LoadJob(nil, job.Spec); err != nil {
		t.Error("or the instance:", err)
	}
}
