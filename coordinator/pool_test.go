package coordinator

import (
	"slices"
	"testing"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

func TestPooledWorkersAgreeWithOneThread(t *testing.T) {
	t.Parallel()
	c := config("")
	c.PoolAbove = 1
	n, lent := started(t, c), false
	withWorker(t, n, 3)
	for seed := uint64(0); seed < 4 || !lent; seed++ {
		in := must(problem.Shape{Performers: 100, Tasks: 180, MinCapacity: 8, MaxCapacity: 16, Seed: seed}.Matrix(0.075))
		id, stop := must(n.submit(in, client.Options{})), withWorker(t, n, 2)
		eventually(t, "a subtree is lent, or the job is done", func() (seen bool) {
			n.service.Read(func(l *ledger.Ledger) {
				job := l.Job(id)
				seen = job.Book != nil && slices.ContainsFunc(job.Book.Leases, func(l tree.Lease) bool { return len(l.Lent) > 0 })
				lent, seen = lent || seen, seen || job.Ended()
			})
			return seen
		})
		stop()
		must(n.service.Status(t.Context(), id, time.Minute))
		got, want := must(n.service.Result(t.Context(), id)), must(bnb.Solve(t.Context(), in, bnb.Options{Threads: 1}))
		if problem.Check(in, got) != nil || got.Status != problem.Optimal || *got.Objective != *want.Objective || seed == 100 {
			t.Fatalf("seed %d: %s at %v, want %v", seed, got.Status, *got.Objective, *want.Objective)
		}
	}
}

func TestMoreJobsThanWorkersEndThePooling(t *testing.T) {
	t.Parallel()
	c := config("")
	c.PoolAbove = 1
	n := started(t, c)
	withWorker(t, n, 2)
	holds := func(helpers ...int) func() bool {
		return func() bool {
			var got []int
			n.service.Read(func(l *ledger.Ledger) {
				for _, job := range l.Queue() {
					for _, h := range job.Holds {
						got = append(got, h.Helpers)
					}
				}
			})
			return slices.Equal(got, helpers)
		}
	}
	must(n.submit(endless(), client.Options{}))
	eventually(t, "both threads share a lease", holds(1))
	second := must(n.submit(endless(), client.Options{}))
	eventually(t, "each has its own", holds(0, 0))
	must(n.service.Control(second, "cancel", client.Limits{}))
	eventually(t, "they share one again", holds(1))
}
