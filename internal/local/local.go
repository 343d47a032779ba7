// Package local runs the engine on the threads of this process, against the clock.
package local

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Progress is bnb.Progress.
type Progress struct {
	Objective  float64
	LowerBound float64
	Explored   float64
	Nodes      int64
	Elapsed    time.Duration
}

// lateness is how far past its deadline a search may plan to end.
const lateness = 300 * time.Millisecond

// CheckOptions fails unless the threads and the gap make sense.
func CheckOptions(threads int, gap float64) error {
	if threads < 0 || !(gap >= 0 && gap < 1) {
		return fmt.Errorf("%d threads and a gap of %v: use 0 or more threads, and a gap from 0 to below 1", threads, gap)
	}
	return nil
}

// Solve is bnb.Solve, for any method and techniques.
func Solve(ctx context.Context, in *problem.Instance, settings engine.Settings, team []string, threads int, show func(Progress)) (*problem.Result, error) {
	start := time.Now()
	if err := CheckOptions(threads, settings.Gap); err != nil {
		return nil, err
	}
	job, err := engine.NewJob(in)
	if err != nil {
		return nil, err
	}
	if settings.Start, err = job.Find(team); err != nil {
		return nil, err
	}
	// Assigning and writing out the work of a huge instance takes about three times as long as building its model.
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-max(0, 3*time.Since(start)-lateness)))
		defer cancel()
	}
	result, err := solve(ctx, job, settings, cmp.Or(threads, runtime.GOMAXPROCS(0)), func(sum tree.Summary) {
		show(Progress{decimal.Float(sum.Cost, job.Places), decimal.Float(sum.Bound, job.Places), sum.Explored, sum.Nodes, time.Since(start)})
	})
	if err != nil {
		return nil, err
	}
	result.Stats.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	return result, nil
}

func solve(ctx context.Context, job *engine.Job, settings engine.Settings, count int, show func(tree.Summary)) (*problem.Result, error) {
	first := job.Sketch(ctx, settings)
	if first.Plan != nil {
		show(first.Summary)
	}
	plan, err := job.Prepare(ctx, settings)
	switch {
	case err != nil && first.Plan != nil:
		return job.Result(first.Plan, nil, first.Summary, engine.StopReason(ctx))
	case err != nil:
		return engine.Unknown(engine.StopReason(ctx)), nil
	case plan.Infeasible:
		return job.Result(plan, nil, tree.Summary{}, problem.StopProved)
	}
	threads := engine.NewThreads(plan, settings, count)
	sum, teams := threads.State()
	show(first.Mend(sum))
	done := make(chan struct{})
	go func() {
		defer close(done)
		threads.Run(ctx)
	}()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for running := true; running; show(first.Mend(sum)) {
		select {
		case <-done:
			running = false
		case <-ticker.C:
			running = ctx.Err() == nil // a thread in a long step is left to end on its own
		}
		sum, teams = threads.State()
	}
	reason := engine.StopReason(ctx)
	if sum.WithinGap(settings.Gap) {
		reason = problem.StopGap
	}
	if first.Cost < sum.Cost {
		plan, teams = first.Plan, nil
	}
	return job.Result(plan, teams, first.Mend(sum), reason)
}
