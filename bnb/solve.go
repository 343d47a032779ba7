// Package bnb finds the best team for an instance, and proves that it is the best, by branch and bound.
//
// Most programs need only [Solve]. The rest of the package is the steps of a search, which Solve and a cluster both take:
//
//   - [NewJob] validates an instance and builds its model.
//   - [Job.GreedyTeam] gives a huge job a first answer.
//   - [Job.Prepare] presolves the job into a [Presolved], whose book has a tree for each independent part.
//   - Each thread's [Searcher] searches the subtrees that the book gives out.
//   - [Job.SecondSearch] says whether a search for the fewest newcomers follows, from Prepare again.
//   - [Job.Answer] shares the work among the best team, and returns the result.
package bnb

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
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
	// Target, if set, stops the search once it is known whether the objective can be that low. The stop reason is then StopGap.
	Target *float64
	// Delegate, if set, runs the long searches of a question that takes a series of them, for example on a cluster. It must
	// behave as Solve does. The short searches then run here on one thread, so that repeating the call asks Delegate for the
	// same searches again.
	Delegate func(context.Context, *problem.Instance, Options) (*problem.Result, error)
	// Engine, if set, is a branch and bound to run in place of the default. Package paper has one.
	Engine search.Method
}

// Validate fails unless the threads, the gap and the techniques make sense.
func (o Options) Validate() error {
	if o.Threads < 0 || !(o.Gap >= 0 && o.Gap < 1) {
		return fmt.Errorf("%d threads and a gap of %v: use 0 or more threads, and a gap from 0 to below 1", o.Threads, o.Gap)
	}
	if o.Target != nil && !(*o.Target >= 0 && *o.Target < math.Inf(1)) {
		return fmt.Errorf("the target is %v; use a number of 0 or more", *o.Target)
	}
	return new(technique.Set).Add(o.Off...)
}

// Progress is the state of a search that has a team.
type Progress = problem.Progress

// Solve returns the best team for the instance's question, or the reason that rules out any team.
//
// When ctx ends, Solve returns the best team so far with its bound, and no error. The stop reason is
// then StopTimeLimit if a deadline passed, and StopInterrupted otherwise. An error means that the
// instance or the options are not valid. The instance must not change during the call.
func Solve(ctx context.Context, in *problem.Instance, options Options) (result *problem.Result, err error) {
	r, release := newRun(ctx, options)
	defer release()
	switch err = options.Validate(); {
	case err != nil:
	case in.LeastRadius:
		result, err = r.series().LeastRadius(ctx, in, options.Start, options.Gap)
	case in.Alternatives > 0:
		result, err = r.series().Alternatives(ctx, in, options.Start, options.Gap)
	default:
		result, err = r.solve(ctx, in, 0)
	}
	if err != nil {
		return nil, err
	}
	result.Minimised, result.Stats.Seconds = in.Minimised(), time.Since(r.start).Round(time.Microsecond).Seconds()
	result.Assumptions = in.Assumptions
	return result, nil
}

// run is one call of Solve or Curve.
type run struct {
	Options
	start time.Time
	// finishing is the context of the work that follows the last search, such as sharing the tasks among the team. It ends
	// a little later than the call's own context, and all the searches of a series share that margin.
	finishing context.Context
}

// lateness is how far past its deadline a run may plan to end.
const lateness = 150 * time.Millisecond

func newRun(ctx context.Context, options Options) (r run, release func()) {
	finishing, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(lateness, cancel) })
	return run{options, time.Now(), finishing}, func() { stop(); cancel() }
}

// solve answers a question that is one job. If the effort is above 0, the search stops after so much work.
func (r run) solve(ctx context.Context, in *problem.Instance, effort int64) (*problem.Result, error) {
	began := time.Now()
	job, err := NewJob(in)
	if err != nil {
		return nil, err
	}
	settings, err := job.Settings(r.Options)
	if err != nil {
		return nil, err
	}
	settings.effort = effort
	show := r.progressOf(job)
	// Under a deadline, the search must stop early enough for what follows it. Assigning and writing out the work of a huge
	// instance takes about three times as long as building its model. Finding the best plan for a goal takes longer, and gets
	// up to a tenth of the time. The search for the fewest newcomers gets at least a quarter.
	var left, finishing, forSecondSearch time.Duration
	deadline, limited := ctx.Deadline()
	if limited {
		left, finishing = time.Until(deadline), 3*time.Since(began)
	}
	reserve := finishing
	if in.Goal() != problem.AnyWay {
		reserve += min(left/10, 20*reserve)
	}
	if in.Keep != nil {
		forSecondSearch = left / tree.SecondSearchDivisor
	}
	threads := cmp.Or(r.Threads, runtime.GOMAXPROCS(0))
	o, counts, err := job.search(ctx, reserve+forSecondSearch, settings, threads, show)
	if err != nil {
		return nil, err
	}
	if o.Plan == nil {
		return Unknown(o.Reason), nil
	}
	if settings, due := job.SecondSearch(settings, o); due {
		first := o
		if o, _, err = job.search(ctx, reserve, settings, threads, func(tree.Summary) { show(first.Summary) }); err != nil {
			return nil, err
		}
		o = o.after(first)
	}
	assigning, cancel := context.WithCancel(r.finishing)
	defer cancel()
	if limited {
		defer time.AfterFunc(max(time.Until(deadline)-finishing, 0)+lateness, cancel).Stop()
	}
	result, err := job.Answer(assigning, o)
	if err == nil {
		result.Counts = counts
	}
	return result, err
}

// progressOf returns a function that passes the summaries of a job's search to Options.Progress.
func (r run) progressOf(job *Job) func(tree.Summary) {
	var history tree.History
	return func(sum tree.Summary) {
		if r.Progress == nil {
			return
		}
		p := Progress{
			Objective: job.model.LiftObjective(sum.Cost), LowerBound: job.model.LiftObjective(sum.Bound),
			Explored: sum.Explored, Nodes: sum.Nodes, Elapsed: time.Since(r.start), Activity: sum.Activity.String(),
		}
		if history = history.Add(p.Elapsed.Milliseconds(), sum); p.Activity != "" {
			p.GapPerMinute = history.Closing(p.Elapsed.Milliseconds())
		}
		r.Progress(p)
	}
}

// search presolves a job and searches it on count threads. It stops when the settings are met or ctx ends, and early enough to
// leave the time reserve before ctx's deadline. The outcome's Plan is nil if no team was found by then.
func (job *Job) search(ctx context.Context, reserve time.Duration, settings Settings, count int, show func(tree.Summary)) (Outcome, tree.Tally, error) {
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-max(0, reserve-lateness)))
		defer cancel()
	}
	greedy, found := job.GreedyTeam(ctx, settings)
	if found {
		show(greedy.Summary)
	}
	presolved, err := job.Prepare(ctx, settings)
	switch {
	case err != nil:
		return Outcome{Plan: greedy.Plan, Summary: greedy.Summary, Reason: Stopped(ctx)}, nil, nil // the end of ctx is a reason to stop, not a failure
	case presolved.infeasible:
		return Outcome{Plan: presolved}, nil, nil
	}
	threads := newThreads(presolved, count)
	o := threads.state()
	show(o.withGreedy(greedy).Summary)
	done := make(chan struct{})
	go func() {
		defer close(done)
		threads.run(ctx)
	}()
	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for running := true; running; show(o.withGreedy(greedy).Summary) {
		select {
		case <-done:
			running = false
		case <-ticker.C:
			running = ctx.Err() == nil // a thread in a long step is left to end on its own
		}
		o = threads.state()
	}
	if o.Reason = Stopped(ctx); settings.Met(o.Summary) {
		o.Reason = problem.StopGap
	}
	return o.withGreedy(greedy), threads.tally(), threads.err()
}
