// Package bnb finds the cheapest team for an instance, and proves that it is, by branch and bound.
//
// Most programs need only [Solve]. The rest is what coordinators and workers know of the engine: a [Job] is prepared
// into a [Plan], and a [Searcher] searches the subtrees that the plan's book gives out.
package bnb

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Options tunes Solve. The zero value proves the optimum on all cores.
type Options struct {
	// Threads is the number of threads that search; 0 means runtime.GOMAXPROCS.
	Threads int
	// Seed varies the search. On one thread, the same seed gives the same result.
	Seed uint64
	// Gap stops the search once the lower bound is within this share of the team's cost, as in 0.01.
	Gap float64
	// Start names the members of a team to begin with. If they can do the work, the result is no worse;
	// if not, others are added to them.
	Start []string
	// Progress, if set, is called when the first team is known, then about ten times a second, and
	// at the end. It is called on the goroutine that called Solve.
	Progress func(Progress)
	// Off names techniques to go without, as docs/method.md lists them. The optimum does not depend on them.
	Off []string
	// Stats asks for the result's Counts.
	Stats bool
	// Engine, if set, is a branch and bound to run in place of the default. Package paper has one.
	Engine search.Method
}

// Validate fails unless the threads, the gap and the techniques make sense.
func (o Options) Validate() error {
	if o.Threads < 0 || !(o.Gap >= 0 && o.Gap < 1) {
		return fmt.Errorf("%d threads and a gap of %v: use 0 or more threads, and a gap from 0 to below 1", o.Threads, o.Gap)
	}
	return new(technique.Set).Add(o.Off...)
}

// Progress is the state of a search that has a team.
type Progress struct {
	Objective  float64 // cost of the best team so far
	LowerBound float64
	Explored   float64 // closed share of the tree, from 0 to 1
	Nodes      int64
	Elapsed    time.Duration
}

// Solve returns the cheapest team for the instance, or the shortage that rules out any team.
//
// When ctx ends, Solve returns the best team so far with its bound, and no error. The stop reason is
// then StopTimeLimit if a deadline passed, and StopInterrupted otherwise. An error means that the
// instance or the options are not valid. The instance must not change during the call.
func Solve(ctx context.Context, in *problem.Instance, options Options) (*problem.Result, error) {
	start := time.Now()
	if err := options.Validate(); err != nil {
		return nil, err
	}
	job, err := NewJob(in)
	if err != nil {
		return nil, err
	}
	settings := Settings{Seed: options.Seed, Gap: options.Gap, Stats: options.Stats, Method: options.Engine}
	_ = settings.Off.Add(options.Off...) // validated
	if settings.Start, err = job.Find(options.Start); err != nil {
		return nil, err
	}
	// Assigning and writing out the work of a huge instance takes about three times as long as building its model.
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-max(0, 3*time.Since(start)-lateness)))
		defer cancel()
	}
	result, err := job.solve(ctx, settings, cmp.Or(options.Threads, runtime.GOMAXPROCS(0)), func(sum tree.Summary) {
		if options.Progress != nil {
			options.Progress(Progress{decimal.Float(sum.Cost, job.Places()), decimal.Float(sum.Bound, job.Places()), sum.Explored, sum.Nodes, time.Since(start)})
		}
	})
	if err != nil {
		return nil, err
	}
	result.Stats.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	return result, nil
}

// lateness is how far past its deadline a search may plan to end.
const lateness = 300 * time.Millisecond

func (job *Job) solve(ctx context.Context, settings Settings, count int, show func(tree.Summary)) (*problem.Result, error) {
	first := job.sketch(ctx, settings)
	if first.plan != nil {
		show(first.Summary)
	}
	plan, err := job.Prepare(ctx, settings)
	switch {
	case err != nil && first.plan != nil:
		return job.Result(first.plan, nil, first.Summary, Stopped(ctx))
	case err != nil:
		return Unknown(Stopped(ctx)), nil
	case plan.infeasible:
		return job.Result(plan, nil, tree.Summary{}, problem.StopProved)
	}
	threads := newThreads(plan, count)
	sum, teams := threads.state()
	show(first.mend(sum))
	done := make(chan struct{})
	go func() {
		defer close(done)
		threads.run(ctx)
	}()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for running := true; running; show(first.mend(sum)) {
		select {
		case <-done:
			running = false
		case <-ticker.C:
			running = ctx.Err() == nil // a thread in a long step is left to end on its own
		}
		sum, teams = threads.state()
	}
	reason := Stopped(ctx)
	if sum.WithinGap(settings.Gap) {
		reason = problem.StopGap
	}
	if first.Cost < sum.Cost {
		plan, teams = first.plan, nil
	}
	result, err := job.Result(plan, teams, first.mend(sum), reason)
	if err == nil {
		result.Counts = threads.tally()
	}
	return result, err
}
