// Package series answers on a cluster the questions that take a series of searches: the least radius, alternatives, and curves.
//
// The short searches run in this process, on one thread, and each long one becomes a job. A job's ID is a hash of what
// was submitted, so a call that is repeated after an interruption finds its jobs again and goes on from there.
// A series outlasts any outage of the cluster, and does not contact it before its first long search.
//
// This is a package of its own because it links the search engine, which package client does not.
package series

import (
	"context"
	"errors"
	"fmt"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/joboptions"
	"github.com/muster/muster/problem"
)

// Options tunes a series. The zero value proves the answer.
type Options struct {
	// Job has the options of the whole series, and its jobs are named after its Name. Its time limit counts by the clock, from
	// the call. Its Target is not used, and it must have no Notify and no Method but the default.
	Job client.Options
	// Progress, if set, is called as in bnb.Options.
	Progress func(problem.Progress)
	// Submitted, if set, is called with each job of the series, once that has been made or found again.
	Submitted func(client.Status)
	// Watcher is told about each job while the series waits for it.
	Watcher client.Watcher
}

// Solve is [bnb.Solve] for an instance that asks for the least radius or for alternatives. When ctx ends, it returns the best
// answer so far and no error. The job at hand then goes on, up to the deadline if there is one.
func Solve(ctx context.Context, c *client.Client, in *problem.Instance, o Options) (*problem.Result, error) {
	if !in.IsSeries() {
		return nil, errors.New("the question takes one job and not a series; use the client's Submit")
	}
	searches := 0
	return run(ctx, c, in, o, bnb.Solve, func() string {
		searches++
		return fmt.Sprintf("%s, search %d", o.Job.Name, searches)
	})
}

// Curve is [bnb.Curve]. When ctx ends, it returns the points so far as Solve does.
func Curve(ctx context.Context, c *client.Client, in *problem.Instance, o Options) (*problem.Curve, error) {
	// The jobs are not numbered. A name goes into a job's ID, and a repeat may settle more or fewer sizes without a job.
	return run(ctx, c, in, o, bnb.Curve, func() string { return o.Job.Name + ", a search for its curve" })
}

// run calls solve under the series' limits, with a delegate that makes a job of each long search.
func run[T any](ctx context.Context, c *client.Client, in *problem.Instance, o Options,
	solve func(context.Context, *problem.Instance, bnb.Options) (*T, error), nextName func() string,
) (*T, error) {
	if o.Job.Method != "" && o.Job.Method != "auto" || o.Job.Notify != "" {
		return nil, errors.New("a series takes no Method and no Notify; leave them out")
	}
	var cancel context.CancelFunc
	if o.Job.TimeLimit > 0 {
		ctx, cancel = context.WithTimeout(ctx, o.Job.TimeLimit)
		defer cancel()
	}
	if !o.Job.Until.IsZero() {
		ctx, cancel = context.WithDeadline(ctx, o.Job.Until)
		defer cancel()
	}
	options := joboptions.ForEngine(o.Job)
	options.Target, options.Progress = nil, o.Progress
	options.Delegate = func(ctx context.Context, in *problem.Instance, step bnb.Options) (*problem.Result, error) {
		search := o
		search.Job = joboptions.ForStep(o.Job, step)
		search.Job.Name, search.Progress = nextName(), step.Progress
		return runJob(ctx, c, in, search)
	}
	return solve(ctx, in, options)
}
