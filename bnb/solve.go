// Package bnb finds the cheapest team for an instance, and proves that it is, by branch and bound.
package bnb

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

// Options tunes Solve. The zero value proves the optimum on all cores.
type Options struct {
	// Threads is the number of threads that search; 0 means runtime.GOMAXPROCS.
	Threads int
	// Seed varies the search. On one thread, the same seed gives the same result.
	Seed uint64
	// Gap stops the search once the lower bound is within this share of the team's cost, as in 0.01.
	Gap float64
	// Progress, if set, is called when the first team is known, then about ten times a second, and
	// at the end. It is called on the goroutine that called Solve.
	Progress func(Progress)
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
	if options.Threads < 0 || !(options.Gap >= 0 && options.Gap < 1) {
		return nil, fmt.Errorf("%d threads and a gap of %v: use 0 or more threads, and a gap from 0 to below 1", options.Threads, options.Gap)
	}
	job, err := engine.NewJob(in)
	if err != nil {
		return nil, err
	}
	result, err := solve(ctx, job, options, func(sum tree.Summary) {
		if options.Progress != nil {
			options.Progress(Progress{
				Objective: decimal.Float(sum.Cost, job.Places), LowerBound: decimal.Float(sum.Bound, job.Places),
				Explored: sum.Explored, Nodes: sum.Nodes, Elapsed: time.Since(start),
			})
		}
	})
	if err != nil {
		return nil, err
	}
	result.Stats.Seconds = time.Since(start).Round(time.Microsecond).Seconds()
	return result, nil
}

func solve(ctx context.Context, job *engine.Job, options Options, show func(tree.Summary)) (*problem.Result, error) {
	settings := engine.Settings{Seed: options.Seed, Gap: options.Gap}
	plan, err := job.Prepare(ctx, settings)
	if err != nil {
		return engine.Unknown(engine.StopReason(ctx)), nil
	}
	if plan.Infeasible {
		return job.Result(plan, nil, tree.Summary{}, problem.StopProved)
	}
	threads := engine.NewThreads(plan, settings, cmp.Or(options.Threads, runtime.GOMAXPROCS(0)))
	sum, teams := threads.State()
	show(sum)
	done := make(chan struct{})
	go func() {
		defer close(done)
		threads.Run(ctx)
	}()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for running := true; running; show(sum) {
		select {
		case <-done:
			running = false
		case <-ticker.C:
		}
		sum, teams = threads.State()
	}
	reason := engine.StopReason(ctx)
	if sum.WithinGap(options.Gap) {
		reason = problem.StopGap
	}
	return job.Result(plan, teams, sum, reason)
}
